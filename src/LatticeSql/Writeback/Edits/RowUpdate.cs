namespace LatticeSql;

/// <summary>A change that a reverse sync reads from an edited file.</summary>
/// <param name="Table">The table.</param>
/// <param name="Key">The row's key, in any form that <see cref="Table{T}.UpdateAsync"/> takes.</param>
/// <param name="Set">An object or dictionary of the new values.</param>
public sealed record RowUpdate(string Table, object Key, object Set);

/// <summary>What a pass does with edits to files that are editable or have a reverse sync.</summary>
public enum ReverseSync
{
    /// <summary>Nothing is read back. An edited file is rendered again, and the edit is kept as a conflict.</summary>
    Off,

    /// <summary>Edits are stored in the database.</summary>
    Apply,

    /// <summary>Edits are counted, and their files are left as they are, for a later pass to store.</summary>
    DryRun,
}
