using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

internal static class TaskCommands
{
    private static readonly ProseFlag Title = new("--title", "What is to be done.") { Required = true };
    private static readonly ProseFlag Description = new("--description", "The details; - reads standard input.");
    private static readonly ProseFlag Context = new("--context", "Data that goes with it, such as JSON.");
    private static readonly ProseFlag Template = new("--follow-up-template", "Its description. Default: {{output}}");
    private static readonly Option<string> Priority = Flags.Text("--priority", "1-10", "1 goes first. Default: 5");
    private static readonly Option<string> Purpose =
        Flags.Text("--purpose", "name", "Chooses a model by models.routing.");
    private static readonly Option<string> Retries = Flags.Text("--max-retries", "count", "Default: runs.maxRetries");
    private static readonly Option<string> Parent = Flags.Text("--parent", "id", "The task that it follows up.");
    private static readonly Option<string> Next =
        Flags.Text("--follow-up", "slug", "An agent that gets its result as a task.");
    private static readonly Option<string> Status = Flags.Text("--status", "status", "Only the tasks that stand so.");
    private static readonly Option<bool> Transcript =
        Flags.Switch("--transcript", "Also show what was said in its runs.");

    public static Command Create() => new("task", "The queue.")
    {
        new Command("add", "Add a task, and print its id.")
        {
            AgentFlags.Agent,
            Title,
            Description,
            Context,
            Priority,
            Purpose,
            Retries,
            Parent,
            Next,
            Template,
            AgentFlags.Wait,
        }.OnRuntime(AddAsync),
        new Command("list", "Show the tasks, oldest first.")
        {
            AgentFlags.Agent,
            Status,
            AgentFlags.Limit,
        }.OnRuntime(ListAsync),
        new Command("show", "Show a task with its runs.") { AgentFlags.Id, Transcript }.OnRuntime(
            async (call, token) =>
                await ShowAsync(call, await call.Runtime.Tasks.GetAsync(call[AgentFlags.Id], token), token)),
        new Command("cancel", "Call a task off, and stop its run.") { AgentFlags.Id }.OnRuntime(
            (call, token) => call.DoneAsync(call.Runtime.Tasks.CancelAsync(call[AgentFlags.Id], token), "Cancelled.")),
        new Command("remove", "Cancel a task, and take it off the lists.") { AgentFlags.Id }.OnRuntime(
            (call, token) => call.DoneAsync(call.Runtime.Tasks.RemoveAsync(call[AgentFlags.Id], token), "Removed.")),
    };

    private static Dictionary<string, object?> Whole(AgentTask task) => new()
    {
        ["id"] = task.Id,
        ["title"] = task.Title,
        ["status"] = task.Status.ToWord(),
        ["result"] = task.Result,
        ["agent"] = task.Agent,
        ["priority"] = task.Priority,
        ["waiting"] = task.Waiting,
        ["error"] = task.Error,
        ["description"] = task.Description,
        ["context"] = task.Context,
        ["parentId"] = task.ParentId,
        ["workflowRunId"] = task.WorkflowRunId,
        ["createdAt"] = task.CreatedAt,
        ["finishedAt"] = task.FinishedAt,
    };

    private static async Task AddAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var (parsed, tasks) = (call.Parsed, call.Runtime.Tasks);
        var agent = parsed.GetValue(AgentFlags.Agent)
            ?? (await call.Runtime.Agents.ListAsync(cancellationToken) is [var only]
            ? only.Definition.Slug
            : throw new LatticeException("Name the agent with --agent. 'lattice agents list' shows them."));
        var wanted = new NewTask(agent, parsed.GetValue(Title)!)
        {
            Description = parsed.GetValue(Description) is "-"
                ? await In.TextAsync(cancellationToken)
                : parsed.GetValue(Description),
            Context = parsed.GetValue(Context),
            Purpose = parsed.GetValue(Purpose),
            MaxRetries = parsed.Number(Retries, least: 0),
            ParentId = parsed.GetValue(Parent),
            FollowUp = (parsed.GetValue(Next), parsed.GetValue(Template)) switch
            {
                (null, null) => null,
                (null, _) => throw new LatticeException("--follow-up-template needs --follow-up. Name the agent."),
                var (next, template) => template is null ? new(next) : new(next, template),
            },
        };
        var task = await tasks.AddAsync(
            wanted with { Priority = parsed.Number(Priority, least: 1) ?? wanted.Priority }, cancellationToken);
        task = await tasks.GetAsync(task.Id, cancellationToken);
        if (task.Waiting is { } reason)
        {
            Out.Warning($"The task waits. {reason}");
        }

        if (!parsed.GetValue(AgentFlags.Wait))
        {
            await call.PrintAsync(Whole(task), () => call.DoneAsync(Task.CompletedTask, task.Id));
            return;
        }

        await ShowAsync(call, task = await tasks.WaitAsync(task.Id, cancellationToken), cancellationToken);
        if (task.Status != TaskState.Done)
        {
            throw new LatticeException($"The task has ended as {task.Status.ToWord()}. {task.Error}".TrimEnd());
        }
    }

    private static async Task ListAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var filter = new TaskFilter
        {
            Agent = call.Parsed.GetValue(AgentFlags.Agent),
            Status = call.Parsed.GetValue(Status) is { } word ? TaskStates.Parse(word) : null,
            Limit = call.Parsed.Number(AgentFlags.Limit, least: 0) ?? int.MaxValue,
        };
        await call.PrintAsync(
            from task in await call.Runtime.Tasks.ListAsync(filter, cancellationToken)
            select call.WantsJson ? Whole(task) : (object)new
            {
                id = task.Id[..8],
                agent = task.Agent,
                status = task.Status.ToWord(),
                title = task.Title,
                outcome = task.Result ?? task.Waiting ?? task.Error,
            });
    }

    private static async Task ShowAsync(RuntimeCall call, AgentTask task, CancellationToken cancellationToken)
    {
        List<(AgentRun Run, IReadOnlyList<TranscriptStep>? Steps)> runs = [];
        foreach (var run in await call.Runtime.Runs.ListAsync(task.Id, cancellationToken))
        {
            runs.Add((run, call.Parsed.GetValue(Transcript)
                ? await call.Runtime.Runs.TranscriptAsync(run.Id, cancellationToken) : null));
        }

        var whole = Whole(task);
        whole["runs"] = runs.Select(pair => new
        {
            id = pair.Run.Id,
            status = pair.Run.Status.ToWord(),
            error = pair.Run.Error,
            startedAt = pair.Run.StartedAt,
            finishedAt = pair.Run.FinishedAt,
            costCents = pair.Run.CostCents,
            inputTokens = pair.Run.Usage.Input,
            outputTokens = pair.Run.Usage.Output,
            cacheReadTokens = pair.Run.Usage.CacheRead,
            cacheWriteTokens = pair.Run.Usage.CacheWrite,
            transcript = pair.Steps?.Select(
                step => new { kind = step.Kind.ToWord(), source = step.Source, content = step.Content }),
        });
        await call.PrintAsync(whole, () =>
        {
            RuntimeCall.PrintFields(
                ("Task", task.Id), ("Title", task.Title), ("Agent", task.Agent), ("Status", task.Status.ToWord()),
                ("Waiting", task.Waiting), ("Added", task.CreatedAt), ("Description", task.Description),
                ("Context", task.Context), ("Result", task.Result), ("Error", task.Error));
            foreach (var (run, steps) in runs)
            {
                Out.Line();
                RuntimeCall.PrintFields(
                    ("Run", $"{run.StartedAt:u}, {run.Status.ToWord()}, {BudgetUse.Dollars(run.CostCents)}"),
                    ("Error", run.Error));
                foreach (var (kind, source, content, _) in steps ?? [])
                {
                    RuntimeCall.PrintFields((kind.ToWord(), source is null ? content : $"[{source}] {content}"));
                }
            }

            return Task.CompletedTask;
        });
    }
}
