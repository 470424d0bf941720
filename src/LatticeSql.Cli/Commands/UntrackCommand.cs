using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class UntrackCommand
{
    public static Command Create()
    {
        var command = new Command("untrack", "Remove Lattice's triggers and change log from the database.")
        {
            Flags.Config, Flags.Json,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var db = await parsed.OpenAsync(readOnly: false, cancellationToken);
            var triggers = await db.UntrackAsync(cancellationToken);
            if (parsed.GetValue(Flags.Json))
            {
                Json.Object(json => json.WriteNumber("triggersRemoved", triggers));
                return;
            }

            Out.Line(
                triggers == 0
                    ? "The database has no triggers of Lattice's."
                    : $"Removed {triggers} triggers and the change log.");
            Out.Line("The next render adds them again, unless the config says 'tracking: scan'.");
        });
        return command;
    }
}
