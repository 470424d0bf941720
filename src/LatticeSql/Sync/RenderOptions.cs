namespace LatticeSql;

/// <summary>How one pass is run.</summary>
public sealed record RenderOptions
{
    /// <summary>If set, files and folders that nothing renders any more are removed.</summary>
    public CleanupOptions? Cleanup { get; init; }

    /// <summary>Told after each batch of entities how far the pass has got.</summary>
    public IProgress<RenderProgress>? Progress { get; init; }

    internal bool IsDryRun => Cleanup?.DryRun == true;

    /// <summary>Whether the size and time of every file are looked at, to find those deleted or edited since.</summary>
    internal bool Inspects { get; init; } = true;

    /// <summary>
    /// Whether a watcher runs the pass. A file that fails then holds back no other, and the manifest can wait.
    /// </summary>
    internal bool IsWatching { get; init; }
}

/// <summary>How far a pass has got with one context.</summary>
/// <param name="Table">The context's table.</param>
/// <param name="Done">How many of its entities are rendered.</param>
/// <param name="Total">How many the pass renders.</param>
public sealed record RenderProgress(string Table, int Done, int Total);
