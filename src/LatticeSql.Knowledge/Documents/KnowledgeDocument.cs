using System.Text.Json.Nodes;
using LatticeSql.Knowledge.Files;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql;

/// <summary>What a list shows of a document.</summary>
public record DocumentSummary
{
    internal DocumentSummary()
    {
    }

    /// <summary>A UUID.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>Never blank, and not unique.</summary>
    public string Title { get; internal init; } = "";

    /// <summary>A sentence or two, or null.</summary>
    public string? Summary { get; internal init; }

    /// <summary>What lists and searches can be narrowed to, or null.</summary>
    public string? Topic { get; internal init; }

    /// <summary>When it was first stored.</summary>
    public DateTimeOffset CreatedAt { get; internal init; }

    /// <summary>When it last changed.</summary>
    public DateTimeOffset UpdatedAt { get; internal init; }

    /// <summary>As the tool prints it.</summary>
    public virtual JsonObject ToJson() => new()
    {
        ["id"] = Id,
        ["title"] = Title,
        ["summary"] = Summary,
        ["topic"] = Topic,
        ["created"] = Times.Write(CreatedAt),
        ["updated"] = Times.Write(UpdatedAt),
    };
}

/// <summary>A document, with what it asserts.</summary>
public sealed record KnowledgeDocument : DocumentSummary
{
    internal KnowledgeDocument()
    {
    }

    /// <summary>Exactly as it was given.</summary>
    public string Content { get; internal init; } = "";

    /// <summary>The entities that it declares, as it spells them.</summary>
    public IReadOnlyList<NamedEntity> Entities { get; internal init; } = [];

    /// <summary>Its relationships, which may also name entities that it does not declare.</summary>
    public IReadOnlyList<Relationship> Relationships { get; internal init; } = [];

    /// <summary>What else an imported note had in its front matter, as a JSON object, or null.</summary>
    public string? Properties { get; internal init; }

    /// <inheritdoc/>
    public override JsonObject ToJson()
    {
        var json = base.ToJson();
        json.Insert(2, "content", Content);
        json["entities"] = Lists.ToJson(Entities, entity => entity.ToJson());
        json["relationships"] = Lists.ToJson(Relationships, relationship => relationship.ToJson());
        if (Properties is not null)
        {
            json["properties"] = JsonNode.Parse(Properties);
        }

        return json;
    }

    /// <summary>Front matter and content, as in an export.</summary>
    public string ToMarkdown() => NoteWriter.Write(this);

    /// <summary>Whether all but the id and the times is the same.</summary>
    internal bool Says(KnowledgeDocument other) =>
        (Title, Summary, Topic, Content, Properties)
            == (other.Title, other.Summary, other.Topic, other.Content, other.Properties)
        && Entities.SequenceEqual(other.Entities) && Relationships.SequenceEqual(other.Relationships);
}
