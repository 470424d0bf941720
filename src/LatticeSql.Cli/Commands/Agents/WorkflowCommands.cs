using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

internal static class WorkflowCommands
{
    private static readonly Argument<string> Slug = new("slug") { Description = "The workflow." };
    private static readonly Option<string[]> Variables =
        Flags.Many("--var", "name=value", "A variable; repeat it for more.");

    public static Command Create() => new("workflow", "Tasks that build on each other.")
    {
        new Command("list", "Show the workflows.").OnRuntime(async (call, token) => await call.PrintAsync(
            from workflow in await call.Runtime.Workflows.ListAsync(token)
            select new { slug = workflow.Slug, name = workflow.Name, steps = workflow.Steps.Count })),
        new Command("run", "Start a workflow, and print the id of its run.") { Slug, Variables, AgentFlags.Wait }
            .OnRuntime(StartAsync),
        new Command("runs", "Show the latest runs, newest first.") { AgentFlags.Limit }.OnRuntime(ListRunsAsync),
        new Command("show", "Show a run with its steps.") { AgentFlags.Id }.OnRuntime(
            async (call, token) =>
                await ShowAsync(call, await call.Runtime.Workflows.GetRunAsync(call[AgentFlags.Id], token))),
        new Command("cancel", "Call a run off.") { AgentFlags.Id }.OnRuntime(
            (call, token) => call.DoneAsync(
                call.Runtime.Workflows.CancelRunAsync(call[AgentFlags.Id], token), "Cancelled.")),
    };

    private static async Task StartAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        Dictionary<string, string> variables = [];
        foreach (var pair in call.Parsed.GetValue(Variables) ?? [])
        {
            if (pair.Split('=', 2) is not [[_, ..] name, var value] || !variables.TryAdd(name, value))
            {
                throw new LatticeException($"--var takes name=value, with each name once, not '{pair}'.");
            }
        }

        var run = await call.Runtime.Workflows.StartAsync(call[Slug], variables, cancellationToken);
        if (!call.Parsed.GetValue(AgentFlags.Wait))
        {
            await (call.WantsJson ? ShowAsync(call, run) : call.DoneAsync(Task.CompletedTask, run.Id));
            return;
        }

        await ShowAsync(call, run = await call.Runtime.Workflows.WaitAsync(run.Id, cancellationToken));
        if (run.Status != TaskState.Done)
        {
            throw new LatticeException($"The workflow has ended as {run.Status.ToWord()}. {run.Error}".TrimEnd());
        }
    }

    private static async Task ListRunsAsync(RuntimeCall call, CancellationToken cancellationToken) =>
        await call.PrintAsync(
        from run in await call.Runtime.Workflows.ListRunsAsync(
            call.Parsed.Number(AgentFlags.Limit, 0) ?? 50, cancellationToken)
        select new
        {
            id = run.Id,
            workflow = run.Workflow.Slug,
            status = run.Status.ToWord(),
            createdAt = run.CreatedAt,
            error = run.Error
        });

    private static Task ShowAsync(RuntimeCall call, WorkflowRun run)
    {
        var steps =
            from step in run.Workflow.Steps
            let task = run.Tasks.GetValueOrDefault(step.Id)
            select new
            {
                id = step.Id,
                agent = step.Agent,
                status = task?.Status.ToWord(),
                taskId = task?.Id,
                result = task?.Result,
            };
        var whole =
            new { id = run.Id, workflow = run.Workflow.Slug, status = run.Status.ToWord(), error = run.Error, steps };
        return call.PrintAsync(whole, () =>
        {
            RuntimeCall.PrintFields(
                ("Run", run.Id), ("Workflow", whole.workflow), ("Status", whole.status), ("Error", run.Error));
            Out.Line();
            return call.PrintAsync(steps.Select(step =>
                new { step = step.id, step.agent, step.status, task = step.taskId?[..8], step.result }));
        });
    }
}
