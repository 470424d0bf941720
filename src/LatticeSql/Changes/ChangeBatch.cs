namespace LatticeSql;

/// <summary>What has changed since the batch before. Read the rows to learn what they hold now.</summary>
public sealed class ChangeBatch
{
    internal ChangeBatch(string cursor, bool isReset, IReadOnlyList<Change> changes) =>
        (Cursor, IsReset, Changes) = (cursor, isReset, changes);

    /// <summary>
    /// Store it with the batch's effect, and pass it to <see cref="Lattice.ChangesAsync"/> to go on from here.
    /// </summary>
    public string Cursor { get; }

    /// <summary>
    /// Whether anything may have changed, so that the reader must read its tables afresh: at the start, after it has
    /// fallen off the log, after a change of schema or a restored backup, and after every commit if nothing is tracked.
    /// </summary>
    public bool IsReset { get; }

    /// <summary>Each changed row once, in the order of their first changes. Empty in a reset.</summary>
    public IReadOnlyList<Change> Changes { get; }
}

/// <summary>
/// A row that may have been added, changed or removed. A changed key is reported as the old and the new.
/// </summary>
/// <param name="Table">The table's name.</param>
/// <param name="Key">The row's key, or null if any row of the table may have changed.</param>
public sealed record Change(string Table, Row? Key);
