using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace LatticeSql.Tests.Manual;

/// <summary>Writes the page of all keys from the schema's kinds.</summary>
internal sealed class ConfigReference(JsonElement kinds)
{
    private static readonly Dictionary<string, string> Words = new()
    {
        ["text"] = "text",
        ["string"] = "text",
        ["names"] = "names",
        ["flag"] = "flag",
        ["boolean"] = "flag",
        ["count"] = "number",
        ["integer"] = "number",
        ["amount"] = "number",
        ["value"] = "value",
        ["variable"] = "",
    };

    public string Write()
    {
        var page = new StringBuilder("""
            # Config reference

            Every key of [`lattice.config.yml`](config.md), from the top down. Keys in **bold** are required.
            A flag is `true` or `false`, and *names* are one name or a list. This page is generated from the JSON
            Schema, which tests hold to the keys that the code reads.

            """);
        foreach (var kind in kinds.EnumerateObject().Where(kind => Part(kind.Value, "properties") is not null))
        {
            var required = Part(kind.Value, "required")?.EnumerateArray().Select(name => $"{name}").ToList() ?? [];
            page.Append(null, $"\n## {kind.Name}\n\n{MeaningOf(kind.Value)}\n\n");
            page.Append("| Key | Value | Default | Meaning |\n|---|---|---|---|\n");
            foreach (var key in kind.Value.GetProperty("properties").EnumerateObject())
            {
                var name = required.Contains(key.Name) ? $"**`{key.Name}`**" : $"`{key.Name}`";
                var usual = Part(key.Value, "default") is { } given ? $"`{given.GetRawText().Trim('"')}`" : "";
                var most = Part(key.Value, "maximum") is { } limit ? $" At most {limit}." : "";
                page.Append(null, $"| {name} | {ValueOf(key.Value)} | {usual} | {MeaningOf(key.Value)}{most} |\n");
            }
        }

        return page.ToString();
    }

    private static JsonElement? Part(JsonElement schema, string name) =>
        schema.ValueKind == JsonValueKind.Object && schema.TryGetProperty(name, out var part) ? part : null;

    private static string Either(IEnumerable<string> choices) =>
        string.Join(", ", choices.Where(choice => choice != "").Distinct());

    private JsonElement Follow(JsonElement reference) =>
        $"{reference}".Split('/').Skip(2).Aggregate(kinds, (owner, name) => owner.GetProperty(name));

    private string MeaningOf(JsonElement schema) => Part(schema, "description") is { } text
        ? Regex.Replace($"{text}", @"\{\{[\w.]+\}\}|file:<path>|(?<!\w)_\w+", "`$0`")
        : MeaningOf(Follow(schema.GetProperty("$ref")));

    private string ValueOf(JsonElement schema) =>
        Part(schema, "$ref") is { } reference ? Named($"{reference}".Split('/')[^1], Follow(reference))
        : Part(schema, "enum") is { } words ? Either(words.EnumerateArray().Select(word => $"`{word}`"))
        : Part(schema, "const") is { } word ? $"`{word}`"
        : Part(schema, "anyOf") is { } choices ? Either(choices.EnumerateArray().Select(ValueOf))
        : Part(schema, "items") is { } item ? $"list of {ValueOf(item)}"
        : Part(schema, "additionalProperties") is { } entry ? $"map of {ValueOf(entry)}"
        : Part(schema, "type") is { } types ? Either(TypesIn(types))
        : "";

    private static IEnumerable<string> TypesIn(JsonElement types) =>
        from type in types.ValueKind == JsonValueKind.Array ? [.. types.EnumerateArray()] : new[] { types }
        where $"{type}" != "null"
        select Words.GetValueOrDefault($"{type}", $"{type}" == "object" ? "map" : $"{type}");

    private string Named(string name, JsonElement kind) =>
        Words.GetValueOrDefault(name) ?? (name is "template" or "source" ? $"[{name}](config.md#{name}s)"
            : Part(kind, "properties") is null ? ValueOf(kind)
            : $"[{name}](#{name.ToLowerInvariant()})");
}
