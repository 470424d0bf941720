using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>What a sync has changed.</summary>
/// <param name="Stored">Rows that it has added or replaced.</param>
/// <param name="Removed">Rows that it has deleted.</param>
public readonly record struct SyncCounts(long Stored, long Removed);

/// <summary>One sync's way to the database.</summary>
public sealed class SyncSession
{
    private readonly Hold _hold;

    internal SyncSession(Lattice db, Hold hold) => (Db, _hold, Cursor) = (db, hold, hold.Row.Get<string?>("cursor"));

    /// <summary>The database.</summary>
    public Lattice Db { get; }

    /// <summary>What was committed last. Null asks for a full sync.</summary>
    public string? Cursor { get; private set; }

    internal SyncCounts Counts { get; private set; }

    /// <summary>Writes rows and the cursor in one transaction, unless another sync has taken over.</summary>
    /// <param name="cursor">Where the next sync would go on. It must hold no secret.</param>
    /// <param name="write">Writes to <see cref="Db"/>, and waits for nothing else. It may be repeated.</param>
    public async Task CommitAsync(string cursor, Func<Task<SyncCounts>> write)
    {
        SyncCounts page = default;
        await _hold.WriteAsync(new { cursor }, async () => page = await write());
        (Cursor, Counts) = (cursor, new(Counts.Stored + page.Stored, Counts.Removed + page.Removed));
    }
}
