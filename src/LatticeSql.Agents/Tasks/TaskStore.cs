using LatticeSql.Agents.Storage;
using LatticeSql.Agents.Workflows;

namespace LatticeSql.Agents.Tasks;

/// <summary>A task's changes of state. Call them in a turn of the store.</summary>
internal sealed class TaskStore(RuntimeStore store)
{
    public const int DeepestChain = 5;

    /// <summary>Run in the transaction that ends a task, so that what follows from it happens exactly once.</summary>
    public List<Func<AgentTask, CancellationToken, Task>> Consequences { get; } = [];

    public Table<Row> Rows => store.Db.Table(Tables.Task);

    public async Task<AgentTask> GetAsync(string id, CancellationToken cancellationToken) =>
        new(await Rows.GetAsync(id, cancellationToken) ?? throw new LatticeException($"The task {id} is gone."));

    /// <summary>It refuses nothing: a result must not be lost because the task after it is odd.</summary>
    public async Task<AgentTask> AddAsync(
        NewTask task, int depth, (string RunId, string Id)? step, CancellationToken cancellationToken)
    {
        var row = new
        {
            id = Stored.NewId(),
            agent = task.Agent,
            status = "todo",
            priority = task.Priority,
            purpose = task.Purpose,
            parent_id = task.ParentId,
            depth,
            channel = task.Channel ?? "",
            max_retries = task.MaxRetries,
            workflow_run_id = step?.RunId,
            step = step?.Id,
            follow_up_agent = task.FollowUp?.Agent,
            follow_up_template = task.FollowUp?.Template,
            created_at = store.Now,
            updated_at = store.Now,
            title = task.Title,
            description = task.Description,
            context = task.Context,
        };
        await Rows.InsertAsync(row, cancellationToken);
        var added = await GetAsync(row.id, cancellationToken);
        await store.RecordAsync(new TaskCreated(added), cancellationToken);
        return added;
    }

    public async Task<AgentTask> SetAsync(
        AgentTask task, TaskState status, object more, CancellationToken cancellationToken)
    {
        var values = Row.From(more).With("status", Stored.Word(status)).With("updated_at", store.Now);
        await Rows.UpdateAsync(task.Id, values, cancellationToken);
        return await GetAsync(task.Id, cancellationToken);
    }

    public async Task<AgentTask> EndAsync(
        AgentTask task, TaskState status, object more, CancellationToken cancellationToken)
    {
        var values = Row.From(more).With("finished_at", store.Now).With("retry_at", null);
        var ended = await SetAsync(task, status, values, cancellationToken);
        await store.RecordAsync(new TaskEnded(ended), cancellationToken);
        if (status == TaskState.Done && FollowUpOf(ended) is { } next)
        {
            await AddAsync(next, ended.Depth + 1, null, cancellationToken);
        }

        foreach (var follow in Consequences)
        {
            await follow(ended, cancellationToken);
        }

        return ended;
    }

    /// <summary>Its run keeps the agent until the worker has stopped it.</summary>
    public Task<AgentTask> CancelAsync(AgentTask task, CancellationToken cancellationToken) =>
        EndAsync(task, TaskState.Cancelled, new { error = (string?)null }, cancellationToken);

    /// <summary>
    /// Puts the tasks whose retry is due back in the queue. Until then a claim does not have to pass them.
    /// </summary>
    public Task WakeRetriesAsync(CancellationToken cancellationToken) => store.Db.ExecuteAsync(
        $"UPDATE {Tables.Task} SET status = 'todo', retry_at = NULL WHERE status = 'retrying' AND retry_at <= ?",
        store.Now,
        cancellationToken);

    private static NewTask? FollowUpOf(AgentTask done) => done.Row["follow_up_agent"] is string agent
        ? new NewTask(agent, $"Follow-up: {done.Title}")
        {
            Description = Placeholders.Fill(
                done.Row.Text("follow_up_template"), name => name == "output" ? done.Result : null),
            Priority = done.Priority,
            ParentId = done.Id,
        }
        : null;
}
