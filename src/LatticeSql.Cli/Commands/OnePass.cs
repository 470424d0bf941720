using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

/// <summary>What render, sync, reconcile and status have in common.</summary>
internal static class OnePass
{
    public static async Task<RenderResult> RunAsync(
        ParseResult parsed, bool syncs, CleanupOptions? cleanup, CancellationToken cancellationToken)
    {
        var isDryRun = cleanup?.DryRun == true;
        await using var db = await parsed.OpenAsync(readOnly: isDryRun, cancellationToken);
        using var progress = ProgressBar.OnTerminal();
        var edits = syncs || cleanup is not null ? ReverseSync.Apply : ReverseSync.Off;
        var options = new RenderOptions { Cleanup = cleanup, Progress = progress, ReverseSync = edits };
        var result = syncs
            ? await db.SyncAsync(parsed.OutputFolder(), options, cancellationToken)
            : await db.RenderAsync(parsed.OutputFolder(), options, cancellationToken);
        PassPrinter.Print(result, isDryRun, parsed.GetValue(Flags.Json));
        return result;
    }

    /// <summary>
    /// Takes in edits, renders and cleans up. As in latticesql, whatever had to be left makes the exit code 1.
    /// </summary>
    public static async Task<int> ReconcileAsync(ParseResult parsed, bool isDryRun, CancellationToken cancellationToken)
    {
        var cleanup = parsed.CleanupOptions() with { DryRun = isDryRun };
        return (await RunAsync(parsed, syncs: false, cleanup, cancellationToken)).Cleanup.Warnings.Count > 0 ? 1 : 0;
    }
}
