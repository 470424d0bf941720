using LatticeSql.Rendering.Templates;

namespace LatticeSql;

/// <summary>How rows become the text of a file. Adjust one with <c>with</c>.</summary>
/// <example><c>Template.List with { FormatRow = "{{title}} ({{assignee.name}})" }</c></example>
public abstract record Template
{
    private protected Template()
    {
    }

    /// <summary><c>default-list</c>: a bullet per row.</summary>
    public static DefaultTemplate List { get; } = new(Layout.List);

    /// <summary><c>default-table</c>: a Markdown table.</summary>
    public static DefaultTemplate Table { get; } = new(Layout.Table);

    /// <summary><c>default-detail</c>: a section per row, with a line per column.</summary>
    public static DefaultTemplate Detail { get; } = new(Layout.Detail);

    /// <summary><c>default-json</c>: an array of objects.</summary>
    public static DefaultTemplate Json { get; } = new(Layout.Json);

    /// <summary>Filters, sorts or changes the rows just before they are formatted.</summary>
    public Func<IReadOnlyList<Row>, IEnumerable<Row>>? BeforeRender { get; init; }

    /// <summary>The columns and relation paths that the template names.</summary>
    internal virtual IEnumerable<string> Names => [];

    /// <summary>
    /// A Liquid template. It sees <c>rows</c>, their first as <c>row</c>, their number before any cut as
    /// <c>total</c>, and in an entity's folder <c>entity</c>.
    /// </summary>
    public static Template Liquid(string source) => new LiquidTemplate(source);

    /// <summary>A callback. Its text is written as it is; the <see cref="Markdown"/> helpers escape values.</summary>
    public static Template From(Func<IReadOnlyList<Row>, string> render) => new CallbackTemplate(render);
}

/// <summary>One of the four default templates.</summary>
public sealed record DefaultTemplate : Template
{
    internal DefaultTemplate(Layout layout) => Layout = layout;

    /// <summary>The text of each row in a list or a detail section. Tables and JSON ignore it.</summary>
    public RowText? FormatRow { get; init; }

    /// <summary>The columns to show, in order; all by default.</summary>
    public IReadOnlyList<Column>? Columns { get; init; }

    /// <summary>A first-level heading above the rows, made from the entity if there is one. JSON ignores it.</summary>
    public RowText? Heading { get; init; }

    internal Layout Layout { get; }

    internal override IEnumerable<string> Names =>
        Layout is Layout.List or Layout.Detail && FormatRow is not null
            ? FormatRow.Names
            : Columns?.Select(column => column.Key) ?? [];
}
