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
        (Failures, Looking) = (report.Failures, report.Looking);
        Entries = new EntryCounts(report.EntriesApplied, report.EntriesRejected, report.EntriesWaiting);
        Edits = new EditCounts(report.FilesChanged, report.UpdatesApplied);
    }

    /// <summary>The files that got a new content.</summary>
    public IReadOnlyList<string> FilesWritten { get; }

    /// <summary>How many files were right already.</summary>
    public int FilesSkipped { get; }

    /// <summary>How long the pass took.</summary>
    public TimeSpan Duration { get; }

    /// <summary>What was removed: by a cleanup, or with the old folder of an entity that was renamed.</summary>
    public CleanupResult Cleanup { get; }

    /// <summary>The replaced files that somebody else had written, of which copies are kept.</summary>
    public IReadOnlyList<Conflict> Conflicts { get; }

    /// <summary>What became of the new entries in the agents' files. Only a sync takes them in.</summary>
    public EntryCounts Entries { get; }

    /// <summary>What was read back from edited files.</summary>
    public EditCounts Edits { get; }

    /// <summary>What deserves a word but stopped nothing, such as a template that names an unknown column.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The files that could not be rendered or put in place, although the others were.</summary>
    internal IReadOnlyList<LatticeException> Failures { get; }

    /// <inheritdoc cref="PassReport.Looking"/>
    internal TimeSpan Looking { get; }

    internal bool HasNews =>
        FilesWritten.Count + Conflicts.Count + Warnings.Count + Cleanup.FilesRemoved.Count + Cleanup.Warnings.Count > 0
        || Entries.Applied + Entries.Rejected + Edits.FilesChanged > 0;
}

/// <summary>A file that somebody else wrote, and that had to make way.</summary>
/// <param name="File">Where it stood.</param>
/// <param name="Copy">Where it is kept, under <c>.lattice/conflicts</c>.</param>
/// <param name="Reason">Why it was not stored.</param>
public sealed record Conflict(string File, string Copy, string Reason);

/// <summary>The entries of one pass.</summary>
/// <param name="Applied">Stored.</param>
/// <param name="Rejected">Refused, each with a receipt that says why.</param>
/// <param name="Waiting">Not finished yet, or to be tried again.</param>
public sealed record EntryCounts(int Applied, int Rejected, int Waiting);

/// <summary>The edits of one pass or, in a dry run, those that it found.</summary>
/// <param name="FilesChanged">The editable files that had been edited.</param>
/// <param name="UpdatesApplied">The fields, and the updates of reverse syncs, that were stored.</param>
public sealed record EditCounts(int FilesChanged, int UpdatesApplied);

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
