using System.CommandLine;

namespace LatticeSql.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var command = new Command("status", "Show what reconcile would do, and change nothing.")
        {
            Flags.Config, Flags.Output, Flags.Json,
        };
        command.SetAction(
            (parsed, cancellationToken) => OnePass.ReconcileAsync(parsed, isDryRun: true, cancellationToken));
        return command.WithCleanupFlags();
    }
}
