using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Graph;

namespace LatticeSql;

/// <summary>Something that documents are about. Names that differ only in case or spacing are one entity.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">Any word, such as <c>Technology</c>.</param>
/// <param name="Description">What it is.</param>
public sealed record NamedEntity(string Name, string? Type = null, string? Description = null)
{
    /// <summary>Reads <c>[{"name": …, "type": …, "description": …}]</c>.</summary>
    /// <param name="json">The list.</param>
    /// <param name="source">What an error calls it, before the position of the mistake.</param>
    internal static IReadOnlyList<NamedEntity> ParseList(string json, string source = "entities") =>
        new JsonList(json, source, ["name", "type", "description"], required: 1).Read()
            .ConvertAll(values => new NamedEntity(values[0]!, values[1], values[2]));

    /// <summary>As <see cref="ParseList"/> reads it.</summary>
    public JsonObject ToJson() => new() { ["name"] = Name, ["type"] = Type, ["description"] = Description };
}
