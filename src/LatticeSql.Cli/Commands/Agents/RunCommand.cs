using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

internal static class RunCommand
{
    private static readonly Option<bool> UntilIdle =
        Flags.Switch("--until-idle", "End when nothing can run. It listens on no channel.");

    private static readonly Option<bool> NoFiles =
        Flags.Switch("--no-files", "Leave the files, and changes to the config, to another process.");

    public static Command Create()
    {
        var command = new Command("run", "Do the agents' tasks, fire the schedules, listen and sync, until stopped.")
        {
            Flags.Config, Flags.Output, UntilIdle, NoFiles,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            try
            {
                await RunAsync(parsed, cancellationToken);
            }
            catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
            {
                // A signal is how a worker ends well.
            }
        });
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        using var model = new MiniLMGenerator();
        await using var db = await parsed.Definitions(needsAgents: true)
            .Options(usual => usual with { Embedder = model })
            .OpenAsync(cancellationToken);
        using var observation = db.Observe(new MessageLogger());
        using var runtime = await OpenRuntime.OnAsync(db, cancellationToken);
        await runtime.CheckAsync(cancellationToken);
        await using var watcher =
            parsed.GetValue(NoFiles) ? null : await db.WatchAsync(parsed.OutputFolder(), null, cancellationToken);
        if (!parsed.GetValue(UntilIdle))
        {
            Out.Message("Waiting for tasks. Ctrl+C stops.");
            await runtime.RunAsync(cancellationToken);
        }

        await runtime.RunUntilIdleAsync(cancellationToken);
        await (watcher?.WhenIdleAsync(cancellationToken) ?? Task.CompletedTask);
        var waiting = await runtime.Tasks.ListAsync(new() { Status = TaskState.Todo, Limit = 1000 }, cancellationToken);
        foreach (var reason in waiting.Select(task => task.Waiting).OfType<string>().Distinct())
        {
            Out.Warning($"Tasks are waiting. {reason}");
        }
    }
}
