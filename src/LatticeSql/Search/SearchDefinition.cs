using LatticeSql.Search.Models;

namespace LatticeSql.Search;

/// <summary>How a table is searched. An empty list of fields stands for all columns that hold text.</summary>
internal sealed record SearchDefinition
{
    /// <summary>Null unless it asks for keyword search.</summary>
    public IReadOnlyList<string>? KeywordFields { get; init; }

    /// <summary>Null unless it asks for semantic search.</summary>
    public IReadOnlyList<string>? EmbeddingFields { get; init; }

    /// <summary>Null for <see cref="LatticeOptions.Embedder"/>.</summary>
    public EmbeddingModel? Model { get; init; }

    public int PassageBytes { get; init; } = 400;

    /// <summary>Whether a search of all tables passes it by, even if no table asks for search.</summary>
    public bool IsLeftOut { get; init; }

    public bool IsAskedFor => KeywordFields is not null || EmbeddingFields is not null;
}
