using LatticeSql.Output;

namespace LatticeSql;

/// <summary>What a pass did or, in a dry run, would do. All paths are full ones.</summary>
public sealed class RenderResult
{
    internal RenderResult(PassReport report, TimeSpan duration)
    {
        (FilesWritten, Duration, Conflicts, Warnings) = (report.Written, duration, report.Conflicts, report.Warnings);
        FilesSkipped = (int)Math.Max(0, report.FileCount - report.Written.Count);
        Cleanup = new CleanupResult(report);
        Failures = report.Failures;
    }

    /// <summary>The files that got a new content.</summary>
    public IReadOnlyList<string> FilesWritten { get; }

    /// <summary>How many files were right already.</summary>
    public int FilesSkipped { get; }

    /// <summary>How long the pass took.</summary>
    public TimeSpan Duration { get; }

    /// <summary>What was removed: by a cleanup, or with the old folder of an entity that was renamed.</summary>
    public CleanupResult Cleanup { get; }

    /// <summary>
    /// The copies, under <c>.lattice/conflicts</c>, of replaced files that somebody else had written.
    /// </summary>
    public IReadOnlyList<string> Conflicts { get; }

    /// <summary>What deserves a word but stopped nothing, such as a template that names an unknown column.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The files that could not be rendered or put in place, although the others were.</summary>
    internal IReadOnlyList<LatticeException> Failures { get; }

    internal bool HasNews =>
        FilesWritten.Count + Conflicts.Count + Warnings.Count + Cleanup.FilesRemoved.Count + Cleanup.Warnings.Count > 0;
}

/// <summary>What a cleanup removed, and what it left.</summary>
public sealed class CleanupResult
{
    internal CleanupResult(PassReport report) =>
        (DirectoriesRemoved, FilesRemoved, DirectoriesSkipped, Warnings) =
        (report.DirectoriesRemoved, report.FilesRemoved, report.DirectoriesSkipped, report.CleanupWarnings);

    /// <summary>The folders of entities that are gone.</summary>
    public IReadOnlyList<string> DirectoriesRemoved { get; }

    /// <summary>The files that nothing renders any more.</summary>
    public IReadOnlyList<string> FilesRemoved { get; }

    /// <summary>
    /// The folders of entities that are gone, left because they hold files that Lattice did not write.
    /// </summary>
    public IReadOnlyList<string> DirectoriesSkipped { get; }

    /// <summary>Why each folder or file was left. Each is reported once, and is the user's from then on.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
