using System.Text.Encodings.Web;
using System.Text.Json;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

internal sealed class Exporter(GraphReader graph)
{
    /// <summary>Returns how many symbols there are.</summary>
    public async Task<int> WriteAsync(Stream output)
    {
        var symbols = (await graph.DefinitionsAsync("true")).DistinctBy(symbol => symbol.Key).ToList();
        var ids = symbols.ToDictionary(symbol => symbol.Key, symbol => symbol.Id);
        var edges = (await graph.AllEdgesAsync())
            .Select(edge => new[] { ids[edge.Source], ids[edge.Target], CodeLink.WordFor(edge.Kind) })
            .DistinctBy(Spell).OrderBy(Spell, StringComparer.Ordinal);

        await using var json =
            new Utf8JsonWriter(output, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteStartArray("symbols");
        symbols.ForEach(symbol => symbol.ToJson().WriteTo(json));
        json.WriteEndArray();
        json.WriteStartArray("edges");
        foreach (var edge in edges)
        {
            json.WriteStartObject();
            json.WriteString("from", edge[0]);
            json.WriteString("to", edge[1]);
            json.WriteString("kind", edge[2]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        return symbols.Count;
    }

    private static string Spell(string[] edge) => string.Join('\0', edge);
}
