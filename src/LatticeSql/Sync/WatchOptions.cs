namespace LatticeSql;

/// <summary>How a <see cref="Watcher"/> works. Its callbacks run one at a time, between passes.</summary>
public sealed record WatchOptions
{
    /// <summary>
    /// How often to look for a change that no file event announced, and to try again after an error. Five seconds by
    /// default.
    /// </summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>If set, each pass removes the files and folders that nothing renders any more.</summary>
    public CleanupOptions? Cleanup { get; init; }

    /// <summary>Told how far a long pass has got.</summary>
    public IProgress<TableProgress>? Progress { get; init; }

    /// <summary>Called after the first pass, and after each later one that did anything.</summary>
    public Action<RenderResult>? OnRender { get; init; }

    /// <summary>
    /// Called after every pass or failure, even a pass that found its work done by another process on the same folder.
    /// </summary>
    public Action? OnPass { get; init; }

    /// <summary>Called for each failure, once for as long as it lasts. The watcher goes on.</summary>
    public Action<Exception>? OnError { get; init; }
}
