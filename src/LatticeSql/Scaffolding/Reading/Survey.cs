using LatticeSql.Schema;

namespace LatticeSql.Scaffolding.Reading;

/// <summary>What a source of data holds. It is all that a design is made from.</summary>
/// <param name="Tables">The tables and views that can be read.</param>
/// <param name="Links">The ways from their rows to parent rows.</param>
/// <param name="Notes">What was guessed or skipped on the way, as sentences.</param>
internal sealed record Survey(
    IReadOnlyList<SurveyedTable> Tables, IReadOnlyList<Link> Links, IReadOnlyList<string> Notes)
{
    /// <inheritdoc cref="Storage.Database.ConfigUrl"/>
    public string? Url { get; init; }
}

internal sealed class SurveyedTable(TableInfo info, IReadOnlyList<SurveyedColumn> columns)
{
    public TableInfo Info => info;

    public string Name => info.Name;

    /// <summary>The columns that a config can name.</summary>
    public IReadOnlyList<SurveyedColumn> Columns => columns;

    /// <summary>The key as a render sees it: the primary key, else <c>id</c>, else none.</summary>
    public IReadOnlyList<SurveyedColumn> Key => field ??= FindAll(info.PrimaryKey.Count > 0 ? info.PrimaryKey : ["id"]);

    /// <summary>The sets of columns that an index keeps unique.</summary>
    public IReadOnlyList<IReadOnlyList<SurveyedColumn>> UniqueSets { get; set; } = [];

    /// <summary>How many rows are not marked as deleted. Only ordinary tables are counted.</summary>
    public long LiveRows { get; set; }

    public SurveyedColumn? DeletedAt => Find("deleted_at");

    /// <summary>What to call the table in running text. It is never empty, and short enough for a file name.</summary>
    public string Phrase { get; } = Shorten(Words.Phrase(info.Name)) is { Length: > 0 } phrase ? phrase : "table";

    public string Singular => field ??= Words.Singular(Phrase);

    public string Plural => field ??= Words.Plural(Phrase);

    public SurveyedColumn? Find(string name) => columns.FirstOrDefault(column => SqlName.Same(column.Name, name));

    /// <summary>The columns of these names, or none if one is missing.</summary>
    public IReadOnlyList<SurveyedColumn> FindAll(IEnumerable<string?> names) =>
        names.Select(name => Find(name ?? "")).ToList() is var found && !found.Contains(null)
            ? [.. found.OfType<SurveyedColumn>()]
            : [];

    private static string Shorten(string phrase) => Storage.ValueText.Cut(phrase, 50).TrimEnd();
}

/// <summary>A foreign key, declared or guessed.</summary>
internal sealed class Link(
    SurveyedTable child,
    IReadOnlyList<SurveyedColumn> columns,
    SurveyedTable parent,
    IReadOnlyList<SurveyedColumn> references)
{
    public SurveyedTable Child => child;

    public IReadOnlyList<SurveyedColumn> Columns => columns;

    public SurveyedTable Parent => parent;

    public IReadOnlyList<SurveyedColumn> References => references;

    public bool IsGuessed { get; init; }

    public bool IsComposite => columns.Count > 1;

    public bool PointsAtKey => references.SequenceEqual(parent.Key);

    public override string ToString() => $"{Describe(child, columns)} → {Describe(parent, references)}";

    private static string Describe(SurveyedTable table, IReadOnlyList<SurveyedColumn> columns) => columns is [var only]
        ? $"{table.Name}.{only.Name}"
        : $"{table.Name}({string.Join(", ", columns.Select(column => column.Name))})";
}
