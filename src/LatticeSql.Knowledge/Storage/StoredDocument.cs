using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Storage;

/// <summary>What <see cref="DocumentVersion.Change"/> can be.</summary>
internal static class ChangeKinds
{
    public const string Created = "created";
    public const string Updated = "updated";
    public const string Deleted = "deleted";
    public const string Restored = "restored";
    public const string Imported = "imported";
    public const string Merged = "merged";
}

/// <summary>A document's row.</summary>
internal sealed record StoredDocument(KnowledgeDocument Document, int Version, string Change)
{
    public const string SummaryColumns = "id, title, summary, topic, created, updated";

    public bool IsDeleted => Change == ChangeKinds.Deleted;

    /// <summary>The file from which it was last imported.</summary>
    public string? SourceFile { get; init; }

    /// <summary>Stands for what that file said.</summary>
    public string? SourceHash { get; init; }

    /// <summary>Whether somebody has changed it here since.</summary>
    public bool IsEdited { get; init; }

    public static DocumentSummary SummaryFrom(Row row) => new()
    {
        Id = row.Text("id"),
        Title = row.Text("title"),
        Summary = row.Get<string?>("summary"),
        Topic = row.Get<string?>("topic"),
        CreatedAt = row.Get<DateTimeOffset>("created"),
        UpdatedAt = row.Get<DateTimeOffset>("updated"),
    };

    public static StoredDocument From(Row row)
    {
        var summary = SummaryFrom(row);
        var document = new KnowledgeDocument
        {
            Id = summary.Id,
            Title = summary.Title,
            Summary = summary.Summary,
            Topic = summary.Topic,
            CreatedAt = summary.CreatedAt,
            UpdatedAt = summary.UpdatedAt,
            Content = row.Text("content"),
            Entities = NamedEntity.ParseList(row.Text("entities"), $"The entities of {summary.Id}"),
            Relationships = Relationship.ParseList(row.Text("relationships"), $"The relationships of {summary.Id}"),
            Properties = row.Get<string?>("properties"),
        };
        return new StoredDocument(document, row.Get<int>("version"), row.Text("change"))
        {
            SourceFile = row.Get<string?>("source_file"),
            SourceHash = row.Get<string?>("source_hash"),
            IsEdited = row.Get<bool>("is_edited"),
        };
    }

    public Dictionary<string, object?> ToRow() => new()
    {
        ["id"] = Document.Id,
        ["title"] = Document.Title,
        ["summary"] = Document.Summary,
        ["topic"] = Document.Topic,
        ["topic_key"] = Document.Topic is null ? null : Names.Key(Document.Topic),
        ["created"] = Times.Write(Document.CreatedAt),
        ["updated"] = Times.Write(Document.UpdatedAt),
        ["deleted_at"] = IsDeleted ? Times.Write(Document.UpdatedAt) : null,
        ["version"] = Version,
        ["change"] = Change,
        ["source_file"] = SourceFile,
        ["source_hash"] = SourceHash,
        ["is_edited"] = IsEdited ? 1 : 0,
        ["entities"] = Lists.ToJson(Document.Entities, entity => entity.ToJson()).ToText(),
        ["relationships"] = Lists.ToJson(Document.Relationships, relationship => relationship.ToJson()).ToText(),
        ["properties"] = Document.Properties,
        ["about"] = About(),
        ["content"] = Document.Content,
    };

    /// <summary>The entities as text, by which a search finds a document that never spells them out.</summary>
    private string About() => string.Join("; ", Assertions.Mentions(Document).Values
        .Where(entity => entity.Description is not null || entity.Name != Document.Title)
        .Select(entity => entity.Description is null ? entity.Name : $"{entity.Name}: {entity.Description}"));
}
