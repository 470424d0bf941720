namespace LatticeSql;

/// <summary>A template whose file starts with the read-only header, frontmatter and a heading.</summary>
public abstract record EntityTemplate : Template
{
    private protected EntityTemplate()
    {
    }

    /// <summary>
    /// The heading, made from the row in a profile and from the entity elsewhere. The table's name by default.
    /// </summary>
    public RowText? Heading { get; init; }

    /// <summary>
    /// Fields after <c>generated_at</c>. A <see cref="RowText"/> value is filled in like the heading.
    /// </summary>
    public IReadOnlyDictionary<string, object?>? Frontmatter { get; init; }

    /// <summary>The text that opens the file; <see cref="Markdown.ReadOnlyHeader"/> by default.</summary>
    public string? Header { get; init; }
}

/// <summary><c>entity-table</c>: the rows as a Markdown table.</summary>
public sealed record EntityTable : EntityTemplate
{
    /// <summary>The columns to show; all by default.</summary>
    public IReadOnlyList<Column>? Columns { get; init; }

    /// <summary>What stands in place of no rows; <c>*No data.*</c> by default.</summary>
    public string? EmptyMessage { get; init; }

    internal override IEnumerable<string> Names => Columns?.Select(column => column.Key) ?? [];
}

/// <summary><c>entity-profile</c>: the first row as labelled fields, then sections of its related rows.</summary>
public sealed record EntityProfile : EntityTemplate
{
    /// <summary>The fields to show, of which null and empty ones are skipped; all by default.</summary>
    public IReadOnlyList<Column>? Fields { get; init; }

    /// <summary>Sections for the keys of an enriched source.</summary>
    public IReadOnlyList<ProfileSection> Sections { get; init; } = [];

    internal override IEnumerable<string> Names =>
        (Heading?.Names ?? []).Concat(Fields?.Select(column => column.Key) ?? []);
}

/// <summary>
/// A section of a profile, left out when it has no rows. It is <see cref="Render"/>'s text, or else a list if there is
/// a <see cref="FormatItem"/>, or else a table.
/// </summary>
/// <param name="Key">The key in the enriched source.</param>
/// <param name="Heading">The section's heading, made from the profile's row.</param>
public sealed record ProfileSection(string Key, RowText Heading)
{
    /// <summary>The table's columns; all by default.</summary>
    public IReadOnlyList<Column>? Columns { get; init; }

    /// <summary>The text of each item of the list.</summary>
    public RowText? FormatItem { get; init; }

    /// <summary>Writes the section's body.</summary>
    public Func<IReadOnlyList<Row>, string>? Render { get; init; }

    /// <summary>Decides from the profile's row whether the section appears.</summary>
    public Func<Row, bool>? Condition { get; init; }
}

/// <summary><c>entity-sections</c>: a headed section for each row.</summary>
public sealed record EntitySections : EntityTemplate
{
    /// <summary>Each section's heading; the row's first column by default.</summary>
    public RowText? RowHeading { get; init; }

    /// <summary>The labelled values on the line under each heading.</summary>
    public IReadOnlyList<Column> Metadata { get; init; } = [];

    /// <summary>Each section's text.</summary>
    public RowText? Body { get; init; }

    /// <summary>What stands in place of no rows; <c>*No data.*</c> by default.</summary>
    public string? EmptyMessage { get; init; }

    internal override IEnumerable<string> Names =>
        (RowHeading?.Names ?? []).Concat(Metadata.Select(column => column.Key)).Concat(Body?.Names ?? []);
}
