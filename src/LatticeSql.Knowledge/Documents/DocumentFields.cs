using LatticeSql.Knowledge.Graph;

namespace LatticeSql;

/// <summary>What to store in a document. A field that is null stays as it is.</summary>
public sealed record DocumentFields
{
    /// <summary>The title, which must not be blank.</summary>
    public string? Title { get; init; }

    /// <summary>Any text; usually Markdown.</summary>
    public string? Content { get; init; }

    /// <summary>A sentence or two. The empty text removes it.</summary>
    public string? Summary { get; init; }

    /// <summary>The topic. The empty text removes it.</summary>
    public string? Topic { get; init; }

    /// <summary>Replaces the entities.</summary>
    public IReadOnlyList<NamedEntity>? Entities { get; init; }

    /// <summary>Replaces the relationships.</summary>
    public IReadOnlyList<Relationship>? Relationships { get; init; }

    /// <summary>Adds entities. One that is there already takes the type and the description that are given.</summary>
    public IReadOnlyList<NamedEntity> AddEntities { get; init; } = [];

    /// <summary>Adds the relationships that are not there yet.</summary>
    public IReadOnlyList<Relationship> AddRelationships { get; init; } = [];

    internal KnowledgeDocument ApplyTo(KnowledgeDocument document) => document with
    {
        Title = (Title ?? document.Title) is var title && !string.IsNullOrWhiteSpace(title)
            ? title
            : throw new LatticeException("A document needs a title. Give one that is not blank."),
        Content = Content ?? document.Content,
        Summary = Names.OrNull(Summary ?? document.Summary),
        Topic = Names.OrNull(Topic ?? document.Topic),
        Entities = Assertions.Tidy([.. Entities ?? document.Entities, .. AddEntities]),
        Relationships = Assertions.Tidy([.. Relationships ?? document.Relationships, .. AddRelationships]),
    };
}
