using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

/// <summary>
/// A value comes on standard input, since an argument would show in the list of processes. None is printed.
/// </summary>
internal static class SecretCommands
{
    private static readonly Argument<string> Name = new("name") { Description = "The secret." };
    private static readonly Option<string> Environment = Flags.Text("--environment", "name", "Default: production");
    private static readonly Option<string> Expires = Flags.Text("--expires", "time", "From when on it cannot be read.");
    private static readonly Option<string> Days = Flags.Text("--rotation-days", "days", "When it should be rotated.");

    public static Command Create() => new("secret", "Encrypted values.")
    {
        new Command("list", "Show the secrets' names.").OnRuntime(ListAsync),
        new Command("set", "Store standard input as a secret.")
        {
            Name,
            Environment,
            Expires,
            Days,
        }.OnRuntime(SetAsync),
        new Command("rotate", "Replace a secret by standard input.")
        {
            Name,
            Environment,
            Expires,
        }.OnRuntime(RotateAsync),
        new Command("remove", "Erase a secret.") { Name, Environment }.OnRuntime((call, token) =>
            call.DoneAsync(call.Runtime.Secrets.RemoveAsync(call[Name], EnvironmentOf(call), token), "Removed.")),
    };

    private static string EnvironmentOf(RuntimeCall call) =>
        call.Parsed.GetValue(Environment) ?? SecretStore.Production;

    private static async Task<string> ReadValueAsync(CancellationToken cancellationToken) =>
        (await In.TextAsync(cancellationToken)).TrimEnd('\r', '\n');

    private static async Task SetAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var secret = new SecretInfo(call[Name], EnvironmentOf(call))
        {
            ExpiresAt = call.Parsed.Time(Expires, isAhead: true),
            RotationDays = call.Parsed.Number(Days, least: 1),
        };
        var value = await ReadValueAsync(cancellationToken);
        await call.DoneAsync(call.Runtime.Secrets.SetAsync(secret, value, cancellationToken), "Stored.");
    }

    private static async Task RotateAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var (expires, value) = (call.Parsed.Time(Expires, isAhead: true), await ReadValueAsync(cancellationToken));
        await call.DoneAsync(
            call.Runtime.Secrets.RotateAsync(call[Name], value, EnvironmentOf(call), expires, cancellationToken),
            "Rotated.");
    }

    private static async Task ListAsync(RuntimeCall call, CancellationToken cancellationToken) => await call.PrintAsync(
        from secret in await call.Runtime.Secrets.ListAsync(cancellationToken)
        select new
        {
            name = secret.Name,
            environment = secret.Environment,
            version = secret.Version,
            updatedAt = secret.UpdatedAt,
            expiresAt = secret.ExpiresAt,
            rotationDue = secret.RotationDue,
        });
}
