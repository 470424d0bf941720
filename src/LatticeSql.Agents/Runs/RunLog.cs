using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>The attempts at tasks, with their transcripts.</summary>
public sealed class RunLog
{
    private readonly RuntimeStore _store;
    private readonly RunStore _runs;

    internal RunLog(RuntimeStore store, RunStore runs) => (_store, _runs) = (store, runs);

    /// <summary>A run, by its id or the start of that.</summary>
    public async Task<AgentRun> GetAsync(string id, CancellationToken cancellationToken = default)
    {
        var whole = await _store.CompleteIdAsync(Tables.Run, "run", id, cancellationToken);
        return (await _runs.ReadAsync("id", whole, cancellationToken))[0];
    }

    /// <summary>The runs of a task, oldest first.</summary>
    public async Task<IReadOnlyList<AgentRun>> ListAsync(
        string taskId, CancellationToken cancellationToken = default)
    {
        var whole = await _store.CompleteIdAsync(Tables.Task, "task", taskId, cancellationToken);
        return await _runs.ReadAsync("task_id", whole, cancellationToken);
    }

    /// <summary>What was said in a run so far.</summary>
    public async Task<IReadOnlyList<TranscriptStep>> TranscriptAsync(
        string id, CancellationToken cancellationToken = default)
    {
        var whole = await _store.CompleteIdAsync(Tables.Run, "run", id, cancellationToken);
        return await _store.Db.Table<TranscriptStep>(Tables.Transcript)
            .QueryAsync(Query.All.Where(Filter.Eq("run_id", whole)).OrderBy("number"), cancellationToken);
    }

    /// <summary>Starts the lease of your claim anew.</summary>
    /// <returns>False if you must stop: the task has gone to another, or was cancelled.</returns>
    public async Task<bool> RenewAsync(TaskClaim claim, CancellationToken cancellationToken = default) =>
        await _runs.RenewAsync(claim.Run.Id, cancellationToken)
        && (await _runs.WantedAsync(cancellationToken)).Contains(claim.Run.Id);
}
