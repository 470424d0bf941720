using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Working;

/// <summary>Tells the log what a worker does.</summary>
internal static class Commentary
{
    private const int IdShown = 8;

    public static IDisposable Start(AgentRuntime runtime) => runtime.Hooks.On<RuntimeEvent>(
        happened =>
        {
            var logger = runtime.Options.Logger;
            switch (happened)
            {
                case AgentWoken { Task: var task }:
                    var (id, title) =
                        (task.Id[..IdShown], Markdown.Truncate(task.Title.ReplaceLineEndings(" "), 80, "…"));
                    logger.Taken(task.Agent, id, title);
                    break;
                case RunCompleted { Run: { Status: RunState.Succeeded } run }:
                    var done = run.TaskId[..IdShown];
                    logger.Done(run.Agent, done);
                    break;
                case RunCompleted { Run: var run }:
                    logger.NotDone(run.Agent, run.TaskId[..IdShown], Stored.Brief(run.Error) ?? "It was cancelled.");
                    break;
                case BudgetWarning { Budget: { IsExhausted: false } budget }:
                    logger.Warn(budget.ToString());
                    break;
                case BudgetExceeded { Budget: var budget }:
                    logger.Warn(budget.Refusal);
                    break;
                case NotificationChanged { Notification: { Status: NotificationState.Failed } lost }:
                    logger.Failed($"{lost.Channel}: notification {lost.Id[..IdShown]} is given up. {lost.Error}");
                    break;
                case ConnectorSynced synced when synced.Counts != default:
                    logger.Noted(synced.Connector, synced.LogEntry.Item3!);
                    break;
                case ScheduleMissed missed:
                    logger.Warn($"The schedule '{missed.Schedule.Slug}' has not fired. {missed.Reason}");
                    break;
            }

            return Task.CompletedTask;
        },
        priority: 0);
}
