namespace LatticeSql;

/// <summary>How one pass is run.</summary>
public sealed record RenderOptions
{
    /// <summary>If set, files and folders that nothing renders any more are removed.</summary>
    public CleanupOptions? Cleanup { get; init; }

    /// <summary>Told after each batch of entities how far the pass has got.</summary>
    public IProgress<TableProgress>? Progress { get; init; }

    /// <summary>
    /// What to do with edited files. By default a sync and a reconcile store the edits, and a render does not.
    /// </summary>
    public ReverseSync? ReverseSync { get; init; }

    /// <summary>Whether the entries in the agents' files are taken in, which makes the pass a sync.</summary>
    internal bool TakesEntries { get; init; }

    /// <summary>The paths to look at if the pass does not look at all.</summary>
    internal IReadOnlyList<string> Touched { get; init; } = [];

    /// <summary>Whether the manifest is left for later.</summary>
    internal bool DefersManifest { get; init; }

    /// <summary>The warnings that have been given already. Those of this pass are added.</summary>
    internal HashSet<string>? KnownWarnings { get; init; }

    internal bool IsDryRun => Cleanup?.DryRun == true;

    /// <summary>Whether the size and time of every file are looked at, to find those deleted or edited since.</summary>
    internal bool Inspects { get; init; } = true;

    /// <summary>
    /// Whether a watcher runs the pass. A file that fails then holds back no other.
    /// </summary>
    internal bool IsWatching { get; init; }
}
