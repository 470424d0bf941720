namespace LatticeSql.Output;

/// <summary>A <see cref="RenderResult"/> while its pass is still at work.</summary>
internal sealed class PassReport(OutputFolder folder)
{
    public PathList Written { get; } = new(folder);

    public long FileCount { get; set; }

    /// <summary>How long it took to find the files that were touched.</summary>
    public TimeSpan Looking { get; set; }

    public List<Conflict> Conflicts { get; } = [];

    /// <summary>Why the edits to some files were not stored, by their paths.</summary>
    public Dictionary<string, string> Reasons { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<LatticeException> Failures { get; } = [];

    public List<string> DirectoriesRemoved { get; } = [];

    public List<string> FilesRemoved { get; } = [];

    public List<string> DirectoriesSkipped { get; } = [];

    public List<string> CleanupWarnings { get; } = [];

    public int EntriesApplied { get; set; }

    public int EntriesRejected { get; set; }

    public int EntriesWaiting { get; set; }

    public int FilesChanged { get; set; }

    public int UpdatesApplied { get; set; }

    /// <summary>Moves a file that Lattice did not write into the conflicts folder, and reports it.</summary>
    /// <param name="fullPath">Where the file is now.</param>
    /// <param name="path">Where it stood in the tree.</param>
    public void Keep(string fullPath, string path)
    {
        var reason = Reasons.GetValueOrDefault(path);
        var copy = new ConflictFolder(folder).Keep(fullPath, path, reason);
        Conflicts.Add(new Conflict(folder[path], copy, reason ?? ConflictFolder.UnknownReason));
    }
}
