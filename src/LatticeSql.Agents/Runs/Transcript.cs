using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Runs;

/// <summary>Gathers a run's steps, which are stored with its next write and so cost no commit of their own.</summary>
internal sealed class Transcript(RuntimeStore store, string runId)
{
    private readonly List<Row> _unsaved = [];
    private int _count;

    public void Add(TranscriptKind kind, string? source, string content)
    {
        lock (_unsaved)
        {
            _unsaved.Add(Row.From(new
            {
                run_id = runId,
                number = ++_count,
                kind = Stored.Word(kind),
                source,
                created_at = store.Now,
                content = content.Replace("\0", ""),
            }));
        }
    }

    /// <summary>Call it in a turn of the store. If that is rolled back, the steps are still unsaved.</summary>
    public async Task SaveAsync()
    {
        Row[] steps;
        lock (_unsaved)
        {
            steps = [.. _unsaved];
        }

        foreach (var step in steps)
        {
            await store.Db.Table(Tables.Transcript).LinkAsync(step);
        }

        await store.Db.AfterCommitAsync(() =>
        {
            lock (_unsaved)
            {
                _unsaved.RemoveAll(steps.Contains);
            }

            return Task.CompletedTask;
        });
    }
}
