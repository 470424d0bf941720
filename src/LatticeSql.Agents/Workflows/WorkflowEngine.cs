using LatticeSql.Agents.Storage;
using LatticeSql.Agents.Tasks;
using LatticeSql.Agents.Workflows;

namespace LatticeSql;

/// <summary>Workflows and their runs.</summary>
/// <remarks>
/// The next steps are added in the transaction that ends a step. So a run has no state outside the database, any worker
/// goes on with it, and no finished step runs again.
/// </remarks>
public sealed class WorkflowEngine
{
    private readonly RuntimeStore _store;
    private readonly TaskStore _tasks;
    private readonly AgentRegistry _agents;

    internal WorkflowEngine(RuntimeStore store, TaskStore tasks, AgentRegistry agents)
    {
        (_store, _tasks, _agents, Table) = (store, tasks, agents, new(store, Tables.Workflow, "workflow"));
        tasks.Consequences.Add(
            (task, token) => task.WorkflowRunId is { } id ? AdvanceAsync(id, token) : Task.CompletedTask);
    }

    internal DefinitionTable<WorkflowDefinition> Table { get; }

    private Table<Row> Runs => _store.Db.Table(Tables.WorkflowRun);

    /// <summary>Adds a workflow, or replaces the one with its slug. Runs that are under way keep the old one.</summary>
    /// <exception cref="LatticeException">It has a cycle, or names a step or an agent that does not exist.</exception>
    public Task RegisterAsync(WorkflowDefinition workflow, CancellationToken cancellationToken = default) =>
        PutAsync(workflow, isConfigured: false, cancellationToken);

    /// <summary>All workflows, by slug.</summary>
    public async Task<IReadOnlyList<WorkflowDefinition>> ListAsync(CancellationToken cancellationToken = default) =>
        [.. (await Table.ListAsync(cancellationToken)).Select(DefinitionTable<WorkflowDefinition>.Read)];

    /// <summary>Soft-deletes a workflow. Runs that are under way go on.</summary>
    public Task RemoveAsync(string slug, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(() => Table.SetAsync(slug, "deleted_at", _store.Now, cancellationToken), cancellationToken);

    /// <summary>Adds the tasks of a workflow's first steps, for the workers to take.</summary>
    public Task<WorkflowRun> StartAsync(
        string slug, IReadOnlyDictionary<string, string>? variables = null,
        CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () =>
            {
                var workflow = DefinitionTable<WorkflowDefinition>.Read(await Table.GetAsync(slug, cancellationToken));
                variables ??= new Dictionary<string, string>();
                StepGraph.CheckVariables(workflow, [.. variables.Keys]);
                var row = new
                {
                    id = Stored.NewId(),
                    workflow = slug,
                    status = Stored.Word(TaskState.InProgress),
                    created_at = _store.Now,
                    variables_json = Stored.Json(variables),
                    definition_json = Stored.Json(workflow),
                };
                await Runs.InsertAsync(row, cancellationToken);
                await _store.RecordAsync(
                    new WorkflowStarted(await ReadAsync(row.id, cancellationToken)), cancellationToken);
                await AdvanceAsync(row.id, cancellationToken);
                return await ReadAsync(row.id, cancellationToken);
            },
            cancellationToken);

    /// <summary>A run, by its id or the start of that.</summary>
    public async Task<WorkflowRun> GetRunAsync(string id, CancellationToken cancellationToken = default) =>
        await ReadAsync(
        await _store.CompleteIdAsync(Tables.WorkflowRun, "workflow run", id, cancellationToken), cancellationToken);

    /// <summary>The latest runs, newest first.</summary>
    public async Task<IReadOnlyList<WorkflowRun>> ListRunsAsync(
        int limit = 50, CancellationToken cancellationToken = default)
    {
        var rows = await Runs.QueryAsync(Query.All.OrderByDescending("created_at").Take(limit), cancellationToken);
        var tasks = await _tasks.Rows.QueryAsync(
            Filter.In("workflow_run_id", rows.Select(row => row["id"])), cancellationToken);
        var byRun = tasks.ToLookup(task => task.Text("workflow_run_id"));
        return [.. rows.Select(row => new WorkflowRun(row, byRun[row.Text("id")]))];
    }

    /// <summary>Calls a run off, with those of its tasks that have not ended.</summary>
    public Task CancelRunAsync(string id, CancellationToken cancellationToken = default) => _store.WriteAsync(
        async () => await (await GetRunAsync(id, cancellationToken) is var run && run.FinishedAt is null
            ? EndAsync(run, TaskState.Cancelled, null, cancellationToken)
            : throw new LatticeException($"The workflow's run has ended already, as {Stored.Word(run.Status)}.")),
        cancellationToken);

    /// <summary>Waits until a run has ended, in any process.</summary>
    public async Task<WorkflowRun> WaitAsync(string id, CancellationToken cancellationToken = default) =>
        await _store.Db.ChangesAsync([Tables.Task], cancellationToken: cancellationToken)
            .Select(async (ChangeBatch _, CancellationToken token) => await GetRunAsync(id, token))
            .FirstAsync(run => run.FinishedAt is not null, cancellationToken);

    internal Task PutAsync(WorkflowDefinition workflow, bool isConfigured, CancellationToken cancellationToken)
    {
        StepGraph.Check(workflow, (_, problem) => new LatticeException(problem));
        return _store.WriteAsync(
            async () =>
            {
                foreach (var agent in workflow.Steps.Select(step => step.Agent).Distinct())
                {
                    await _agents.Table.GetAsync(agent, cancellationToken);
                }

                await Table.PutAsync(
                    workflow.Slug, workflow, Row.From(new { workflow.Slug }), isConfigured, cancellationToken);
            },
            cancellationToken);
    }

    private async Task<WorkflowRun> ReadAsync(string id, CancellationToken cancellationToken) => new(
        (await Runs.GetAsync(id, cancellationToken))!,
        await _tasks.Rows.QueryAsync(Filter.Eq("workflow_run_id", id), cancellationToken));

    private async Task AdvanceAsync(string id, CancellationToken cancellationToken)
    {
        var run = await ReadAsync(id, cancellationToken);
        if (run.FinishedAt is not null)
        {
            return;
        }

        var (steps, tasks) = (run.Workflow.Steps, run.Tasks);
        if (steps.FirstOrDefault(Aborts) is { } broken)
        {
            var cause = tasks[broken.Id].Error is { } error ? $"failed: {error}" : "was cancelled.";
            await EndAsync(run, TaskState.Failed, $"The step '{broken.Id}' {cause}", cancellationToken);
        }
        else if (steps.All(step => HasEnded(step.Id)))
        {
            await EndAsync(run, TaskState.Done, null, cancellationToken);
        }
        else
        {
            foreach (var step in steps.Where(step => !tasks.ContainsKey(step.Id) && step.Needs.All(HasEnded)))
            {
                var task = step.ToTask(template => Placeholders.Fill(template, ValueOf));
                await _tasks.AddAsync(task, depth: 0, (id, step.Id), cancellationToken);
            }
        }

        bool HasEnded(string step) => tasks.GetValueOrDefault(step)?.HasEnded == true;

        bool Aborts(WorkflowStep step) =>
            HasEnded(step.Id) && tasks[step.Id].Status != TaskState.Done && step.FailurePolicy != FailurePolicy.Skip;

        string ValueOf(string name) =>
            StepGraph.OutputOf(name) is { } step ? tasks[step].Result ?? "" : run.Variables[name];
    }

    private async Task EndAsync(WorkflowRun run, TaskState status, string? error, CancellationToken cancellationToken)
    {
        // First, so that the ends of its tasks start no further step.
        await Runs.UpdateAsync(
            run.Id, new { status = Stored.Word(status), error, finished_at = _store.Now }, cancellationToken);
        foreach (var task in run.Tasks.Values.Where(task => !task.HasEnded))
        {
            await _tasks.CancelAsync(task, cancellationToken);
        }

        await _store.RecordAsync(new WorkflowEnded(await ReadAsync(run.Id, cancellationToken)), cancellationToken);
    }
}
