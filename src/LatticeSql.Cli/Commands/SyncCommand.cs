using System.CommandLine;

namespace LatticeSql.Cli.Commands;

internal static class SyncCommand
{
    public static Command Create()
    {
        var command = new Command("sync", "Store the agents' entries and edits, and then render.")
        {
            Flags.Config, Flags.Output, Flags.Json, Flags.Cleanup,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var cleanup = parsed.GetValue(Flags.Cleanup) ? parsed.CleanupOptions() : null;
            await OnePass.RunAsync(parsed, syncs: true, cleanup, cancellationToken);
        });
        return command.WithCleanupFlags();
    }
}
