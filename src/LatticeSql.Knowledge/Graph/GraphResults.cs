using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql;

/// <summary>An entity as all the documents together have it.</summary>
/// <param name="Entity">Named by the oldest document that gives it a type, or else by the oldest.</param>
/// <param name="Documents">How many documents name it.</param>
/// <param name="Depth">How many relationships lie between it and the middle of a neighbourhood.</param>
public sealed record GraphNode(NamedEntity Entity, int Documents, int Depth)
{
    /// <summary>As the tool prints it.</summary>
    public JsonObject ToJson()
    {
        var json = Entity.ToJson();
        (json["documents"], json["depth"]) = (Documents, Depth);
        return json;
    }
}

/// <summary>An entity, its documents, and what lies within some steps of it in either direction.</summary>
/// <param name="Middle">The entity.</param>
/// <param name="Documents">Those that name it, the last changed first.</param>
/// <param name="Neighbours">The nearest first.</param>
/// <param name="Relationships">Those that were followed.</param>
/// <param name="IsCut">Whether the limit left documents or neighbours out.</param>
public sealed record Neighbourhood(
    GraphNode Middle,
    IReadOnlyList<DocumentSummary> Documents,
    IReadOnlyList<GraphNode> Neighbours,
    IReadOnlyList<Relationship> Relationships,
    bool IsCut)
{
    /// <summary>As the tool prints it.</summary>
    public JsonObject ToJson()
    {
        var json = Middle.Entity.ToJson();
        json["documents"] = Lists.ToJson(Documents, document => document.ToJson());
        json["neighbours"] = Lists.ToJson(Neighbours, node => node.ToJson());
        json["relationships"] = Lists.ToJson(Relationships, relationship => relationship.ToJson());
        json["isCut"] = IsCut;
        return json;
    }
}

/// <summary>A document that names some of the entities of another.</summary>
/// <param name="Document">The document.</param>
/// <param name="Score">Higher for more entities in common, and for rarer ones.</param>
/// <param name="Shared">Their names.</param>
public sealed record RelatedDocument(DocumentSummary Document, double Score, IReadOnlyList<string> Shared)
{
    /// <summary>As the tool prints it.</summary>
    public JsonObject ToJson()
    {
        var json = Document.ToJson();
        json.Insert(2, "score", Score);
        json["shared"] = Lists.ToJson(Shared, name => name);
        return json;
    }
}
