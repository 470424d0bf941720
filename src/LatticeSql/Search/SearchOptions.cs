namespace LatticeSql;

/// <summary>What a search ranks by.</summary>
public enum SearchMode
{
    /// <summary>Words. The score is BM25, and a row needs at least one of the words.</summary>
    Keyword,

    /// <summary>Meaning. The score is the cosine of the row's best passage.</summary>
    Semantic,

    /// <summary>Both. The score is between 0 and 1, where 0.5 is the average row.</summary>
    Hybrid,
}

/// <summary>How one search is run.</summary>
public sealed record SearchOptions
{
    /// <summary>One table, which need not be declared; by default all that are searchable.</summary>
    public string? Table { get; init; }

    /// <summary>The most rows. Ten by default.</summary>
    public int Limit { get; init; } = 10;

    /// <summary>Rows with a lower score are left out.</summary>
    public double MinScore { get; init; }

    /// <summary>By default, what the tables ask for: hybrid if that is both.</summary>
    public SearchMode? Mode { get; init; }

    /// <summary>Conditions on the rows. A table that lacks one of the columns is passed by.</summary>
    public IReadOnlyList<Filter> Filters { get; init; } = [];

    /// <summary>How long to go on embedding new text before searching without it. No limit by default.</summary>
    public TimeSpan? Wait { get; init; }

    /// <summary>Told how far the indexing and the embedding of new text have got.</summary>
    public IProgress<TableProgress>? Progress { get; init; }
}
