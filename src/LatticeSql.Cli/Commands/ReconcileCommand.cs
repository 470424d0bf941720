using System.CommandLine;

namespace LatticeSql.Cli.Commands;

internal static class ReconcileCommand
{
    public static Command Create()
    {
        var dryRun = Flags.Switch("--dry-run", "Report what would happen, and change nothing.");
        var command = new Command("reconcile", "Store edits, render, and remove what nothing renders any more.")
        {
            Flags.Config, Flags.Output, Flags.Json, dryRun,
        };
        command.SetAction((parsed, cancellationToken) =>
            OnePass.ReconcileAsync(parsed, parsed.GetValue(dryRun), cancellationToken));
        return command.WithCleanupFlags();
    }
}
