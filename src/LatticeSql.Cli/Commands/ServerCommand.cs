using System.CommandLine;
using System.Net;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

/// <summary>What <c>mcp</c> and <c>serve</c> share: their flags, and how they start and end.</summary>
internal static class ServerCommand
{
    private static readonly Option<string> Port = Flags.Text("--port", "port", "The port; 0 for any. Default: 5283");
    private static readonly Option<bool> NoWeb = Flags.Switch("--no-web", "Do without the dashboard.");
    private static readonly Option<bool> Open = Flags.Switch("--open", "Open the dashboard in the browser.");

    private static readonly Option<string> Host =
        Flags.Text("--host", "address", "Where to listen. Any but a loopback address needs LATTICE_TOKEN.");

    private static readonly Option<string[]> AllowHost =
        Flags.Many("--allow-host", "name", "A name by which the server is reached; repeat it for more.");

    public static Command Create(string name, string description, Served served, Serve serve, Action? prepare = null)
    {
        var command = new Command(name, description) { Port, Host, AllowHost, NoWeb, Open };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            prepare?.Invoke();
            using var ending = new Ending(cancellationToken);
            try
            {
                await served.RunAsync(parsed, OptionsOf(parsed), serve, ending.Token);
            }
            catch (OperationCanceledException) when (ending.Token.IsCancellationRequested)
            {
                // A signal is how a server ends well.
            }
        });
        return served.AddFlags(command);
    }

    private static ServerOptions OptionsOf(ParseResult parsed) => new()
    {
        Port = parsed.Number(Port, least: 0) is var port && port is not > IPEndPoint.MaxPort
            ? port
            : throw new LatticeException($"--port takes a number up to {IPEndPoint.MaxPort}."),
        Host = parsed.GetValue(Host) switch
        {
            null or "localhost" => IPAddress.Loopback,
            var host => IPAddress.TryParse(host, out var address)
                ? address
                : throw new LatticeException($"--host takes an IP address, such as 0.0.0.0, not '{host}'."),
        },
        Token = Environment.GetEnvironmentVariable("LATTICE_TOKEN") is { Length: > 0 } token ? token : null,
        AllowedHosts = parsed.GetValue(AllowHost) ?? [],
        HasDashboard = !parsed.GetValue(NoWeb),
        OpensBrowser = parsed.GetValue(Open),
        Logger = new MessageLogger(),
    };
}
