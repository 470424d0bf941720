using LatticeSql.Schema;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>What a config is to say. A null or an empty list stands for a key that is left out.</summary>
internal sealed record Design(
    IReadOnlyList<EntityDesign> Entities, IReadOnlyList<FolderDesign> Folders, IReadOnlyList<string> Notes)
{
    /// <summary>The most rows that a list shows.</summary>
    public const int MaxRows = 50;

    public bool HasGuessedRelations { get; init; }
}

internal sealed record EntityDesign(
    string Table, IReadOnlyList<string> Hidden, IReadOnlyList<Relation> Relations, ListDesign? File);

internal sealed record FolderDesign(string Table, string Root, string? Slug, ListDesign Index)
{
    /// <summary>The name of the file that shows the row itself.</summary>
    public required string OwnFile { get; init; }

    public required string Heading { get; init; }

    public required IReadOnlyList<RelatedFile> Related { get; init; }

    public bool SkipsDeleted { get; init; }
}

/// <summary>A file that shows rows as a table.</summary>
internal sealed record ListDesign(string Path, string Heading, IReadOnlyList<ListColumn> Columns);

internal sealed record ListColumn(string Key, string? Header = null);

internal sealed record RelatedFile(ListDesign List, SourceDesign Source);

internal abstract record SourceDesign;

internal sealed record ParentDesign(string Table, string ForeignKey, string? References) : SourceDesign;

internal sealed record ChildrenDesign(string Table, string ForeignKey, string? References) : SourceDesign;

internal sealed record JunctionDesign(
    string Junction,
    string LocalKey,
    string RemoteKey,
    string RemoteTable,
    string? References,
    IReadOnlyList<ListColumn> JunctionColumns) : SourceDesign;

internal sealed record QueryDesign(IReadOnlyList<string> Lines, IReadOnlyList<string> DependsOn) : SourceDesign;
