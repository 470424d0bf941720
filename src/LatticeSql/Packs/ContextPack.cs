namespace LatticeSql;

/// <summary>What a context pack is for, and how large it may be.</summary>
public sealed record PackOptions
{
    /// <summary>What the agent is about to do. With none, reward and recency decide.</summary>
    public string? Task { get; init; }

    /// <summary>The entity's table, where its slug alone could name one of another.</summary>
    public string? Table { get; init; }

    /// <summary>The most tokens, the closing note included. 4,000 by default.</summary>
    public int Budget { get; init; } = 4000;

    /// <summary>The most UTF-16 code units, for a reader that counts those. The budget is lowered to fit.</summary>
    public int Characters { get; init; } = int.MaxValue;

    /// <inheritdoc cref="SearchOptions.Wait"/>
    public TimeSpan? Wait { get; init; }

    /// <inheritdoc cref="SearchOptions.Progress"/>
    public IProgress<TableProgress>? Progress { get; init; }
}

/// <summary>One entity's context within a budget.</summary>
public sealed class ContextPack
{
    internal ContextPack(string text, int tokens, int included, int leftOut, IReadOnlyList<string> warnings) =>
        (Text, Tokens, RowsIncluded, RowsLeftOut, Warnings) = (text, tokens, included, leftOut, warnings);

    /// <summary>Markdown, which ends by saying what was left out.</summary>
    public string Text { get; }

    /// <summary>The entity's folder under the output folder.</summary>
    public string Folder { get; internal init; } = "";

    /// <summary>The tokens of <see cref="Text"/>, as they were counted.</summary>
    public int Tokens { get; }

    /// <summary>The budget that was used: less than was asked for if that gave too many characters.</summary>
    public int Budget { get; internal init; }

    /// <summary>How many related rows it has.</summary>
    public int RowsIncluded { get; }

    /// <summary>How many did not fit.</summary>
    public int RowsLeftOut { get; }

    /// <inheritdoc cref="SearchResult.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }
}
