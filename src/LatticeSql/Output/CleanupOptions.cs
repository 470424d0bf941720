namespace LatticeSql;

/// <summary>
/// What a cleanup may remove. It only ever removes files that Lattice wrote and that are unchanged since.
/// </summary>
public sealed record CleanupOptions
{
    /// <summary>Whether the folders of entities that are gone are removed. On by default.</summary>
    public bool RemoveOrphanedDirectories { get; init; } = true;

    /// <summary>Whether other files that nothing renders any more are removed. On by default.</summary>
    public bool RemoveOrphanedFiles { get; init; } = true;

    /// <summary>Names of files to keep, on top of each context's own protected files.</summary>
    public IReadOnlyList<string> ProtectedFiles { get; init; } = [];

    /// <summary>
    /// Reports what the pass would write and remove, and changes nothing: no file, and not the database.
    /// </summary>
    public bool DryRun { get; init; }
}
