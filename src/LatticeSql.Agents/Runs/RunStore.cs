using LatticeSql.Agents.Budgets;
using LatticeSql.Agents.Commands;
using LatticeSql.Agents.Storage;
using LatticeSql.Agents.Tasks;

namespace LatticeSql.Agents.Runs;

/// <summary>How a run has ended.</summary>
internal sealed record RunOutcome(RunState Status)
{
    public string? Result { get; init; }

    public string? Error { get; init; }

    /// <summary>Whether trying again cannot help.</summary>
    public bool IsFinal { get; init; }

    /// <summary>How long a service has asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }
}

/// <summary>
/// Claims and leases. A run is its worker's for as long as its row holds the agent, whatever any clock says, and only
/// the transaction that gives up that hold may touch the task. So a result is recorded once.
/// </summary>
internal sealed class RunStore(
    RuntimeStore store, TaskStore tasks, AgentRegistry agents, CostLedger costs, Limits limits)
{
    /// <summary>A task that keeps killing its workers must not do so for ever.</summary>
    private const int MostLosses = 25;

    // One look into an index for each free agent, however long the queue is.
    private const string FirstOfEachFreeAgent = $"""
        SELECT a.slug, a.adapter, a.budget_nanos, t.id FROM {Tables.Agent} a CROSS JOIN {Tables.Task} t
        WHERE a.deleted_at IS NULL AND a.is_paused = 0
          AND NOT EXISTS (SELECT 1 FROM {Tables.Run} r WHERE r.holds = a.slug)
          AND t.number = (
            SELECT number FROM {Tables.Task} WHERE agent = a.slug AND status = 'todo' ORDER BY priority, number LIMIT 1)
        ORDER BY t.priority, t.number
        """;

    private static readonly string[] Sums =
        ["nanos", "input_tokens", "output_tokens", "cache_read_tokens", "cache_write_tokens"];

    private static readonly string WorkerName = $"{Environment.MachineName}:{Environment.ProcessId}";

    /// <summary>The first task that could start, among the agents whose slug and adapter are accepted.</summary>
    public async Task<Row?> NextAsync(Func<string, string, bool> accepts, CancellationToken cancellationToken)
    {
        foreach (var row in await store.Db.QueryAsync(FirstOfEachFreeAgent, null, cancellationToken))
        {
            var (slug, budget) = (row.Text("slug"), row.Get<long?>("budget_nanos"));
            if (accepts(slug, row.Text("adapter"))
                && await limits.ExhaustedAsync(slug, budget, cancellationToken) is null)
            {
                return row;
            }
        }

        return null;
    }

    public async Task<TaskClaim?> ClaimAsync(Func<string, string, bool> accepts, CancellationToken cancellationToken)
    {
        if (await NextAsync(accepts, cancellationToken) is not { } next)
        {
            return null;
        }

        var agent = await agents.GetAsync(next.Text("slug"), cancellationToken);
        var task =
            await tasks.SetAsync(new(next), TaskState.InProgress, new { retry_at = (string?)null }, cancellationToken);
        var row = Row.From(new
        {
            id = Stored.NewId(),
            task_id = task.Id,
            agent = agent.Slug,
            status = "running",
            holds = agent.Slug,
            worker = WorkerName,
            lease_until = store.LeaseEnd,
            started_at = store.Now,
            finished_at = (string?)null,
            error = (string?)null,
        });
        await store.Db.Table(Tables.Run).InsertAsync(row, cancellationToken);
        var claim = new TaskClaim(agent, task, new(row));
        await store.RecordAsync(new AgentWoken(claim.Run, task), cancellationToken);
        return claim;
    }

    /// <summary>Whether the run still holds its agent.</summary>
    public Task<bool> RenewAsync(string runId, CancellationToken cancellationToken) => store.WriteAsync(
        async () => await store.Db.ExecuteAsync(
            $"UPDATE {Tables.Run} SET lease_until = :until WHERE id = :runId AND holds IS NOT NULL",
            new { until = store.LeaseEnd, runId },
            cancellationToken) > 0,
        cancellationToken);

    /// <summary>The runs that hold their agent and whose task has not been called off.</summary>
    public async Task<HashSet<string>> WantedAsync(CancellationToken cancellationToken) =>
    [
        .. (await store.Db.QueryAsync(
            $"""
            SELECT id FROM {Tables.Run} r
            WHERE holds >= '' AND (SELECT status FROM {Tables.Task} t WHERE t.id = r.task_id) = 'in_progress'
            """,
            null,
            cancellationToken)).Select(row => row.Text("id")),
    ];

    /// <summary>Gives up the runs whose lease is over, and wakes the retries that are due.</summary>
    public async Task RecoverAsync(CancellationToken cancellationToken)
    {
        var expired = await store.Db.QueryAsync(
            $"SELECT id, worker FROM {Tables.Run} WHERE holds >= '' AND lease_until <= ?",
            store.Now,
            cancellationToken);
        foreach (var run in expired)
        {
            var lost = new RunOutcome(RunState.Lost) { Error = $"The worker {run.Text("worker")} has fallen silent." };

            // A command outlives a worker that is killed, and would work on beside the next run.
            ChildProcess.EndTree(run.Text("id"));
            await EndAsync(run.Text("id"), lost, cancellationToken);
        }

        await tasks.WakeRetriesAsync(cancellationToken);
    }

    /// <summary>Frees the agent, and returns whether the task took the outcome.</summary>
    public async Task<bool> EndAsync(string runId, RunOutcome outcome, CancellationToken cancellationToken)
    {
        var runs = store.Db.Table(Tables.Run);
        if (await runs.GetAsync(runId, cancellationToken) is not { } run || run["holds"] is null)
        {
            return false;
        }

        var task = await tasks.GetAsync(run.Text("task_id"), cancellationToken);
        var (status, error) = task.HasEnded ? (RunState.Cancelled, null) : (outcome.Status, outcome.Error);
        await runs.UpdateAsync(
            runId,
            new { status = Stored.Word(status), holds = (string?)null, finished_at = store.Now, error },
            cancellationToken);
        await costs.AbandonAllAsync(runId, cancellationToken);
        await store.RecordAsync(
            new RunCompleted((await ReadAsync("id", runId, cancellationToken))[0]), cancellationToken);
        if (!task.HasEnded)
        {
            await PassOnAsync(task, outcome, cancellationToken);
        }

        return !task.HasEnded;
    }

    /// <summary>The runs with some value in a column, oldest first, with what they have cost.</summary>
    public async Task<List<AgentRun>> ReadAsync(string column, string value, CancellationToken cancellationToken)
    {
        const string Ended = $"{Tables.Cost} WHERE run_id = r.id AND state <> 'open'";
        var sums = Sums.Select(name => $"(SELECT CAST(sum({name}) AS BIGINT) FROM {Ended}) AS {name}");
        var sql =
            $"SELECT r.*, {string.Join(", ", sums)} FROM {Tables.Run} r WHERE {column} = ? ORDER BY started_at, id";
        return [.. (await store.Db.QueryAsync(sql, value, cancellationToken)).Select(row => new AgentRun(row))];
    }

    private Task<AgentTask> PassOnAsync(AgentTask task, RunOutcome outcome, CancellationToken cancellationToken)
    {
        var (error, failures) = (outcome.Error, task.Failures + 1);
        var losses = task.Row.Get<int>("losses") + (outcome.Status == RunState.Lost ? 1 : 0);
        var retries = task.Row.Get<int?>("max_retries") ?? store.Options.Runs.MaxRetries;
        var due = Stored.Time(store.Now + Backoff.After(failures, outcome.RetryAfter));
        return outcome.Status switch
        {
            RunState.Succeeded =>
                tasks.EndAsync(task, TaskState.Done, new { result = outcome.Result, error }, cancellationToken),
            RunState.Failed when outcome.IsFinal || failures > retries =>
                tasks.EndAsync(task, TaskState.Failed, new { error, failures }, cancellationToken),
            RunState.Failed =>
                tasks.SetAsync(task, TaskState.Retrying, new { error, failures, retry_at = due }, cancellationToken),
            _ when losses >= MostLosses => tasks.EndAsync(
                task,
                TaskState.Failed,
                new { error = $"{losses} of its runs were lost. {error}", losses },
                cancellationToken),
            _ => tasks.SetAsync(task, TaskState.Todo, new { losses }, cancellationToken),
        };
    }
}
