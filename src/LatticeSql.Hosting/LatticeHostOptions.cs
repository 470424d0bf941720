namespace LatticeSql;

/// <summary>How Lattice runs in a host. It can be bound from configuration.</summary>
public sealed class LatticeHostOptions
{
    /// <summary>The YAML config, from the host's content root. With null there is none.</summary>
    public string? Config { get; set; } = "lattice.config.yml";

    /// <summary>A database in place of the config's.</summary>
    public string? Database { get; set; }

    /// <summary>Where the files go. By default <c>context</c>, beside the config.</summary>
    public string? Output { get; set; }

    /// <summary>Whether a hosted watcher keeps the files and the database in step. On by default.</summary>
    public bool Watch { get; set; } = true;

    /// <inheritdoc cref="WatchOptions.Interval"/>
    public TimeSpan Interval { get; set; } = new WatchOptions().Interval;

    /// <summary>Whether the watcher removes what nothing renders any more.</summary>
    public bool Cleanup { get; set; }
}
