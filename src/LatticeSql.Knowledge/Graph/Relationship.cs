using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Graph;

namespace LatticeSql;

/// <summary>What a document asserts of two entities.</summary>
/// <param name="Source">An entity's name.</param>
/// <param name="Relation">Any verb, such as <c>IMPLEMENTS</c>. Case does not count.</param>
/// <param name="Target">An entity's name.</param>
public sealed record Relationship(string Source, string Relation, string Target)
{
    /// <summary>Reads <c>[{"source": …, "relation": …, "target": …}]</c>.</summary>
    /// <inheritdoc cref="NamedEntity.ParseList" path="/param"/>
    internal static IReadOnlyList<Relationship> ParseList(string json, string source = "relationships") =>
        new JsonList(json, source, ["source", "relation", "target"], required: 3).Read()
            .ConvertAll(values => new Relationship(values[0]!, values[1]!, values[2]!));

    /// <summary>As <see cref="ParseList"/> reads it.</summary>
    public JsonObject ToJson() => new() { ["source"] = Source, ["relation"] = Relation, ["target"] = Target };

    /// <summary>As in <c>DuckDB -IMPLEMENTS-&gt; OLAP</c>.</summary>
    public override string ToString() => $"{Source} -{Relation}-> {Target}";
}
