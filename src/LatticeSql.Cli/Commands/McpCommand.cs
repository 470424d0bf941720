using System.CommandLine;
using System.IO.Pipelines;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class McpCommand
{
    public static Command Create(Served served) => ServerCommand.Create(
        "mcp",
        "Serve MCP on stdin and stdout, with the dashboard, until the client ends.",
        served,
        ServeAsync,
        Prepare);

    private static void Prepare()
    {
        // Whatever a library prints must not land among the protocol's messages.
        Console.SetOut(Console.Error);
        _ = Task.Run(() => LatticeServer.Prepare());
    }

    private static Task ServeAsync(Lattice db, ServerOptions options, CancellationToken cancellationToken)
    {
        var input = new Pipe();
        new Thread(() => Pump(input.Writer)) { IsBackground = true }.Start();
        return LatticeServer.RunAsync(db, input.Reader.AsStream(), Out.Stream, options, cancellationToken);
    }

    // A read of the console blocks, which it should not do to one of the pool's few threads.
    private static void Pump(PipeWriter target)
    {
        using var stream = target.AsStream();
        try
        {
            Console.OpenStandardInput().CopyTo(stream);
        }
        catch (IOException)
        {
            // A terminal that has hung up has ended too.
        }

        Ending.SetDeadline();
    }
}
