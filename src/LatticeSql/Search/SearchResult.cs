namespace LatticeSql;

/// <summary>What a search found.</summary>
public sealed class SearchResult
{
    internal SearchResult(IReadOnlyList<SearchHit> hits, SearchMode mode, int behind, IReadOnlyList<string> warnings) =>
        (Hits, Mode, Behind, Warnings) = (hits, mode, behind, warnings);

    /// <summary>The best first.</summary>
    public IReadOnlyList<SearchHit> Hits { get; }

    /// <summary>What was used: keywords, if the embedder failed and the mode allowed that.</summary>
    public SearchMode Mode { get; }

    /// <summary>How many passages are still to be embedded, and so were not searched by meaning.</summary>
    public int Behind { get; }

    /// <summary>Why it is behind, and what else kept it from being all that the definitions ask for.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>A row that a search found.</summary>
public sealed class SearchHit
{
    internal SearchHit(string table, string key, double score, Row row, string snippet) =>
        (Table, Key, Score, Row, Snippet) = (table, key, score, row, snippet);

    /// <summary>The row's table.</summary>
    public string Table { get; }

    /// <summary>Its key as text; a JSON object for a composite key.</summary>
    public string Key { get; }

    /// <summary>Higher is better. <see cref="SearchMode"/> says what it means.</summary>
    public double Score { get; }

    /// <summary>The row as a file would show it: without hidden columns, and with encrypted values masked.</summary>
    public Row Row { get; }

    /// <summary>The passage that matched best, on one line.</summary>
    public string Snippet { get; }
}
