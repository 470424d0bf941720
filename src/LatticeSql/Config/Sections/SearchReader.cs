using LatticeSql.Search;
using LatticeSql.Search.Models;

namespace LatticeSql.Config.Sections;

/// <summary>An entity's <c>fts</c> and <c>embeddings</c>.</summary>
internal static class SearchReader
{
    private static readonly Shape KeywordKeys = new("fts", "fields");

    private static readonly Shape EmbeddingKeys =
        new("embeddings", "fields", "url", "model", "apiKeyEnv", "timeoutMs", "chunk", "maxScanChunks", "index")
        {
            HoldsSecret = true,
        };

    private static readonly Shape ChunkKeys = new("chunk", "maxChars", "overlap", "minChars");

    public static SearchDefinition Read(Setting? fts, Setting? embeddings)
    {
        var search = new SearchDefinition
        {
            KeywordFields = Fields(fts, KeywordKeys),
            EmbeddingFields = Fields(embeddings, EmbeddingKeys),
            IsLeftOut = fts is { IsFlag: true } && !fts.Flag(),
        };
        if (embeddings is not { IsMap: true })
        {
            return search;
        }

        var section = embeddings.As(EmbeddingKeys);
        var chunk = section["chunk"] is { IsFlag: false } given ? given.As(ChunkKeys) : null;
        foreach (var unused in new[] { section["maxScanChunks"], section["index"] })
        {
            unused?.Warn("This has no effect, since every search is exact. Remove it.");
        }

        foreach (var unused in new[] { chunk?["overlap"], chunk?["minChars"] })
        {
            unused?.Warn("This has no effect, since a passage is ranked together with its neighbours. Remove it.");
        }

        return search with
        {
            Model = (section["url"] ?? section["model"] ?? section["apiKeyEnv"]) is null
                ? null
                : new EndpointModel(embeddings.Endpoint()),
            PassageBytes = chunk?["maxChars"]?.Number(least: 32, most: 32 * 1024) ?? search.PassageBytes,
        };
    }

    private static List<string>? Fields(Setting? setting, Shape keys) =>
        setting is null ? null
        : setting.IsMap ? setting.As(keys)["fields"]?.Names() ?? []
        : setting.IsList ? throw setting.Error("Put the list under 'fields', as in { fields: [title] }.")
        : setting.Flag() ? []
        : null;
}
