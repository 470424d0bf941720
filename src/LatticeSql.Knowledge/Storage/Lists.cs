using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LatticeSql.Knowledge.Storage;

/// <summary>Lists in SQL and in JSON.</summary>
internal static class Lists
{
    private const int KeysInStatement = 500;

    private static readonly JsonSerializerOptions Compact =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Runs a query in which <c>IN (*)</c> stands for some keys, in as many parts as they need.</summary>
    public static async Task<List<Row>> QueryInAsync(
        this Lattice db, string sql, IEnumerable<string> keys, CancellationToken cancellationToken)
    {
        List<Row> rows = [];
        foreach (var part in keys.Chunk(KeysInStatement))
        {
            rows.AddRange(await db.QueryAsync(Expand(sql, part), part, cancellationToken));
        }

        return rows;
    }

    /// <inheritdoc cref="QueryInAsync"/>
    public static async Task ExecuteInAsync(
        this Lattice db, string sql, IEnumerable<string> keys, CancellationToken cancellationToken)
    {
        foreach (var part in keys.Chunk(KeysInStatement))
        {
            await db.ExecuteAsync(Expand(sql, part), part, cancellationToken);
        }
    }

    public static JsonArray ToJson<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    public static string ToText(this JsonNode json) => json.ToJsonString(Compact);

    private static string Expand(string sql, string[] keys) =>
        sql.Replace("IN (*)", $"IN ({string.Join(", ", keys.Select(_ => "?"))})", StringComparison.Ordinal);
}
