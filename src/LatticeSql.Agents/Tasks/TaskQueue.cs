using System.Diagnostics.CodeAnalysis;
using LatticeSql.Agents.Budgets;
using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Storage;
using LatticeSql.Agents.Tasks;

namespace LatticeSql;

/// <summary>The tasks of all agents. Its writes join a transaction of the database.</summary>
/// <remarks>An id that fits no task, or several, is a <see cref="LatticeException"/>.</remarks>
[SuppressMessage("Naming", "CA1711", Justification = "It is a queue, though not a collection.")]
public sealed class TaskQueue
{
    private readonly RuntimeStore _store;
    private readonly TaskStore _tasks;
    private readonly AgentRegistry _agents;
    private readonly RunStore _runs;
    private readonly Limits _limits;

    internal TaskQueue(RuntimeStore store, TaskStore tasks, AgentRegistry agents, RunStore runs, Limits limits) =>
        (_store, _tasks, _agents, _runs, _limits) = (store, tasks, agents, runs, limits);

    /// <summary>Adds a task, which a worker in any process starts as soon as its agent is free.</summary>
    public Task<AgentTask> AddAsync(NewTask task, CancellationToken cancellationToken = default)
    {
        task.Check();
        return _store.WriteAsync(
            async () =>
            {
                foreach (var agent in new[] { task.Agent, task.FollowUp?.Agent }.OfType<string>())
                {
                    await _agents.Table.GetAsync(agent, cancellationToken);
                }

                var parent = task.ParentId is null ? null : await ReadAsync(task.ParentId, cancellationToken);
                var depth = parent?.Depth + 1 ?? 0;
                return depth + (task.FollowUp is null ? 0 : 1) <= TaskStore.DeepestChain
                    ? await _tasks.AddAsync(task with { ParentId = parent?.Id }, depth, null, cancellationToken)
                    : throw new LatticeException(
                        $"A chain has at most {TaskStore.DeepestChain} follow-ups. Finish the work in this task.");
            },
            cancellationToken);
    }

    /// <summary>A task as it is now.</summary>
    public async Task<AgentTask> GetAsync(string id, CancellationToken cancellationToken = default) =>
        (await ExplainAsync([(await ReadAsync(id, cancellationToken)).Row], cancellationToken))[0];

    /// <summary>Tasks in the order in which they were added.</summary>
    public async Task<IReadOnlyList<AgentTask>> ListAsync(
        TaskFilter? filter = null, CancellationToken cancellationToken = default)
    {
        filter ??= new();
        var query = Matching(filter).Take(filter.Limit).Skip(filter.Skip);
        query = filter.NewestFirst ? query.OrderByDescending("number") : query.OrderBy("number");
        return await ExplainAsync(await _tasks.Rows.QueryAsync(query, cancellationToken), cancellationToken);
    }

    /// <summary>How many tasks match, counting no further than the filter's limit.</summary>
    public Task<long> CountAsync(TaskFilter? filter = null, CancellationToken cancellationToken = default) =>
        _tasks.Rows.CountAsync(Matching(filter ??= new()).Take(filter.Limit), cancellationToken);

    /// <summary>The first of an agent's tasks that wait for their turn, or null. It changes nothing.</summary>
    public async Task<AgentTask?> PeekAsync(string agent, CancellationToken cancellationToken = default)
    {
        var first = Matching(new() { Agent = agent, Status = TaskState.Todo }).OrderBy("priority").OrderBy("number");
        var rows = await _tasks.Rows.QueryAsync(first.Take(1), cancellationToken);
        return (await ExplainAsync(rows, cancellationToken)).FirstOrDefault();
    }

    /// <summary>
    /// Takes an agent's next task, as a worker does. Keep the lease with <see cref="RunLog.RenewAsync"/>.
    /// </summary>
    /// <returns>Null if there is none, or if the agent is running, paused or out of budget.</returns>
    public Task<TaskClaim?> ClaimAsync(string agent, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
        async () =>
        {
            await _agents.Table.GetAsync(agent, cancellationToken);
            await _runs.RecoverAsync(cancellationToken);
            return await _runs.ClaimAsync((slug, _) => slug == agent, cancellationToken);
        },
        cancellationToken);

    /// <summary>Records the result of a task that you have claimed.</summary>
    /// <returns>False, with no result recorded, if the lease was lost or the task was cancelled.</returns>
    public Task<bool> CompleteAsync(TaskClaim claim, string result, CancellationToken cancellationToken = default) =>
        EndAsync(claim, new(RunState.Succeeded) { Result = result }, cancellationToken);

    /// <summary>Records that a run has failed. The task is tried again while it has retries left.</summary>
    /// <inheritdoc cref="CompleteAsync" path="/returns"/>
    public Task<bool> FailAsync(TaskClaim claim, string error, CancellationToken cancellationToken = default) =>
        EndAsync(claim, new(RunState.Failed) { Error = error }, cancellationToken);

    /// <summary>Calls a task off, and has its run stopped in whichever process that is.</summary>
    /// <exception cref="LatticeException">It has ended already.</exception>
    public Task<AgentTask> CancelAsync(string id, CancellationToken cancellationToken = default) => _store.WriteAsync(
        async () => await ReadAsync(id, cancellationToken) is var task && task.HasEnded
            ? throw new LatticeException($"The task has ended already, as {Stored.Word(task.Status)}.")
            : await _tasks.CancelAsync(task, cancellationToken),
        cancellationToken);

    /// <summary>Soft-deletes a task, which is cancelled unless it has ended. Its runs and costs stay.</summary>
    public Task RemoveAsync(string id, CancellationToken cancellationToken = default) => _store.WriteAsync(
        async () =>
        {
            var task = await ReadAsync(id, cancellationToken);
            task = task.HasEnded ? task : await _tasks.CancelAsync(task, cancellationToken);
            await _tasks.SetAsync(task, task.Status, new { deleted_at = _store.Now }, cancellationToken);
        },
        cancellationToken);

    /// <summary>Waits until a task has ended, in any process.</summary>
    public async Task<AgentTask> WaitAsync(string id, CancellationToken cancellationToken = default) =>
        await _store.Db.ChangesAsync([Tables.Task], cancellationToken: cancellationToken)
            .Select(async (ChangeBatch _, CancellationToken token) => await ReadAsync(id, token))
            .FirstAsync(task => task.HasEnded, cancellationToken);

    private static Query Matching(TaskFilter filter)
    {
        var query = filter.Agent is null ? Query.All : Query.All.Where(Filter.Eq("agent", filter.Agent));
        return (filter.Status is { } status ? query.Where(Filter.Eq("status", Stored.Word(status))) : query).Live();
    }

    private async Task<AgentTask> ReadAsync(string id, CancellationToken cancellationToken) =>
        await _tasks.GetAsync(
            await _store.CompleteIdAsync(Tables.Task, "task", id, cancellationToken), cancellationToken);

    private Task<bool> EndAsync(TaskClaim claim, RunOutcome outcome, CancellationToken cancellationToken) =>
        _store.WriteAsync(() => _runs.EndAsync(claim.Run.Id, outcome, cancellationToken), cancellationToken);

    private async Task<List<AgentTask>> ExplainAsync(IReadOnlyList<Row> rows, CancellationToken cancellationToken)
    {
        var tasks = rows.Select(row => new AgentTask(row)).ToList();
        Dictionary<string, string?> reasons = [];
        foreach (var slug in tasks.Where(task => task.Status == TaskState.Todo).Select(task => task.Agent).Distinct())
        {
            reasons[slug] = await _agents.FindAsync(slug, cancellationToken) switch
            {
                null => $"The agent '{slug}' has been removed.",
                { IsPaused: true } => $"The agent '{slug}' is paused.",
                var (agent, _) => (await _limits.ExhaustedAsync(slug, agent.BudgetNanos, cancellationToken))?.Refusal,
            };
        }

        return tasks.ConvertAll(task => new AgentTask(task.Row)
        {
            Waiting = task.Status == TaskState.Todo ? reasons[task.Agent]
                : task.RetryAt is { } due ? $"It is tried again at {due:u}."
                : null,
        });
    }
}
