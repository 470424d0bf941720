using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class WatchCommand
{
    private static readonly Option<string> Interval =
        Flags.Text("--interval", "ms", "How often to look for a change that no file event announced. Default: 5000");

    public static Command Create()
    {
        var command = new Command("watch", "Sync now, and again after every change, until stopped.")
        {
            Flags.Config, Flags.Output, Flags.Json, Interval, Flags.Cleanup,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            try
            {
                await WatchAsync(parsed, cancellationToken);
            }
            catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
            {
                // A signal is how a watch ends well.
            }
        });
        return command.WithCleanupFlags();
    }

    private static async Task WatchAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        var interval = parsed.Number(Interval, least: 1);
        await using var db = await parsed.OpenAsync(readOnly: false, cancellationToken);
        using var progress = ProgressBar.OnTerminal();
        var options = new WatchOptions
        {
            Cleanup = parsed.GetValue(Flags.Cleanup) ? parsed.CleanupOptions() : null,
            Progress = progress,
            OnRender = result => PassPrinter.PrintBriefly(result, parsed.GetValue(Flags.Json)),
            OnError = Out.Error,
        };
        db.Reloaded += (_, _) =>
        {
            Out.Message($"Reloaded {parsed.ConfigPath()}");
            db.PrintConfigWarnings();
        };
        options = interval is null ? options : options with { Interval = TimeSpan.FromMilliseconds(interval.Value) };
        await using var watcher = await db.WatchAsync(parsed.OutputFolder(), options, cancellationToken);
        await Task.Delay(Timeout.Infinite, cancellationToken);
    }
}
