namespace LatticeSql;

/// <summary>The bounds of runs: the config's <c>runs</c>.</summary>
public sealed record RunOptions
{
    internal static readonly TimeSpan LongestWait = TimeSpan.FromDays(30);

    /// <summary>How long a run is a silent worker's before another takes its task. 30 seconds by default.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The longest run. 30 minutes by default.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>The longest wait for one answer of a model. 5 minutes by default.</summary>
    public TimeSpan CallTimeout { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>How often a failed run is tried again. 3 by default. The death of a worker does not count.</summary>
    public int MaxRetries { get; init; } = 3;

    /// <summary>The most model calls of one run. 20 by default.</summary>
    public int MaxIterations { get; init; } = 20;

    /// <summary>The most tokens of one answer. 8,192 by default.</summary>
    public int MaxOutputTokens { get; init; } = 8192;

    /// <summary>The budget of the context pack that a run starts with. 4,000 by default.</summary>
    public int ContextTokens { get; init; } = new PackOptions().Budget;

    /// <summary>The most runs that one worker has at a time. 8 by default.</summary>
    public int Concurrency { get; init; } = 8;

    internal void Check()
    {
        if (new[] { Lease, Timeout, CallTimeout }.Any(span => span <= TimeSpan.Zero || span > LongestWait)
            || new[] { MaxRetries + 1L, MaxIterations, MaxOutputTokens, ContextTokens, Concurrency }.Min() < 1)
        {
            throw new LatticeException(
                "The counts of the runs' options must be positive, and their times up to 30 days.");
        }
    }
}
