using LatticeSql.Storage;

namespace LatticeSql.Changes;

/// <summary>A table whose changes are wanted, and the columns whose old and new values the log must hold.</summary>
internal sealed record TrackedTable(string Name, IReadOnlyList<string> Columns);

/// <summary>A changed row by its tracked columns, before and after. With neither, any row may have changed.</summary>
internal sealed record LoggedChange(string Table, Row? Old, Row? New);

/// <summary>The log that triggers fill with every change to a tracked table, whichever program makes it.</summary>
internal abstract class ChangeLog
{
    /// <summary>Whether the log was ever set up in this database, and not removed since.</summary>
    public abstract ValueTask<bool> ExistsAsync(Session session, CancellationToken cancellationToken);

    /// <summary>The wanted tables of which a change could go unlogged. It only reads.</summary>
    public abstract ValueTask<List<string>> GapsAsync(
        Session session, IReadOnlyList<TrackedTable> wanted, CancellationToken cancellationToken);

    /// <summary>Closes the gaps, keeping what other readers have asked for. Call it in a write transaction.</summary>
    public abstract ValueTask TrackAsync(
        Session session, IReadOnlyList<TrackedTable> wanted, CancellationToken cancellationToken);

    /// <summary>
    /// Drops the triggers, which would stand in a migration's way, until the next <see cref="TrackAsync"/>.
    /// </summary>
    /// <returns>How many there were.</returns>
    public abstract ValueTask<int> LiftAsync(Session session, CancellationToken cancellationToken);

    /// <summary>Removes the triggers and the log.</summary>
    /// <returns>How many triggers there were.</returns>
    public abstract ValueTask<int> RemoveAsync(Session session, CancellationToken cancellationToken);

    /// <summary>Logs that any row of a table may have changed, if inserts into it can then bypass the log.</summary>
    /// <returns>Whether they can, for the rest of the transaction.</returns>
    public abstract ValueTask<bool> TryMarkWholeAsync(
        Session session, string table, CancellationToken cancellationToken);

    /// <summary>The position after the last change that the session sees.</summary>
    public abstract ValueTask<string> HeadAsync(Session session, CancellationToken cancellationToken);

    /// <summary>Fails with a conflict if the rows that a snapshot gave may not be those of its position.</summary>
    public virtual ValueTask ConfirmRowsAsync(Session session, CancellationToken cancellationToken) => default;

    /// <summary>Hands over each change after a position, oldest first.</summary>
    /// <returns>False if the position is no longer in the log, or belongs to another history.</returns>
    public abstract ValueTask<bool> ReadAsync(
        Session session, string position, Action<LoggedChange> take, CancellationToken cancellationToken);
}
