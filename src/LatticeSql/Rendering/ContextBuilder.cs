using System.Runtime.CompilerServices;
using LatticeSql.Rendering;

namespace LatticeSql;

/// <summary>The definition of a folder for each row of a table. Immutable: each method returns a new builder.</summary>
public sealed class ContextBuilder
{
    internal ContextBuilder(ContextDefinition definition) => Definition = definition;

    internal ContextDefinition Definition { get; }

    /// <summary>Names each folder. Any text will do, and where there is none the row's key stands in.</summary>
    /// <param name="slug">A column's name, or a pattern such as <c>"{{year}}-{{title}}"</c>.</param>
    /// <param name="slugify">Whether it is lower-cased and hyphenated. Letters of every script are kept.</param>
    public ContextBuilder Slug(string slug, bool slugify = false) =>
        new(Definition with { Slug = slug.Contains("{{") ? slug : "{{" + slug + "}}", Slugify = slugify });

    /// <summary>Names each folder through a callback.</summary>
    public ContextBuilder Slug(Func<Row, string?> slug) => new(Definition with { Slug = new RowText(slug) });

    /// <summary>Names the folder that holds the entities' folders; the table's name by default.</summary>
    public ContextBuilder DirectoryRoot(string path) => new(Definition with { DirectoryRoot = path });

    /// <summary>Gives each folder's whole path under the output folder, in place of root and slug.</summary>
    public ContextBuilder Directory(Func<Row, string> path) => new(Definition with { Directory = path });

    /// <summary>Lists all entities in a file.</summary>
    /// <param name="path">The path under the output folder.</param>
    /// <param name="template">How the rows become text; <see cref="Template.List"/> by default.</param>
    /// <param name="maxRows">Shows no more rows than this, and says how many there are.</param>
    /// <param name="decrypt">Whether encrypted values are shown.</param>
    public ContextBuilder Index(string path, Template? template = null, int? maxRows = null, bool decrypt = false) =>
        new(Definition with
        {
            Index = new(path, template ?? Template.List) { MaxRows = Positive(maxRows), Decrypt = decrypt },
        });

    /// <summary>Lists all entities in a file, whose text a callback gives.</summary>
    public ContextBuilder Index(string path, Func<IReadOnlyList<Row>, string> render) =>
        Index(path, Template.From(render));

    /// <summary>Adds a file to each folder, or replaces the one of that name.</summary>
    /// <param name="name">The path under the entity's folder.</param>
    /// <param name="source">Where its rows come from.</param>
    /// <param name="template">How they become text.</param>
    /// <param name="omitIfEmpty">Whether there is no file where there are no rows.</param>
    /// <param name="budget">The most UTF-16 code units before the text is cut.</param>
    /// <param name="maxRows">Shows no more rows than this, and says how many there are.</param>
    /// <param name="decrypt">Whether encrypted values are shown.</param>
    public ContextBuilder File(
        string name,
        Source source,
        Template template,
        bool omitIfEmpty = false,
        int? budget = null,
        int? maxRows = null,
        bool decrypt = false)
    {
        var file = new FileDefinition(name, source, template)
        {
            OmitIfEmpty = omitIfEmpty,
            Budget = Positive(budget),
            MaxRows = Positive(maxRows),
            Decrypt = decrypt,
        };
        return new(
            Definition with { Files = LatticeBuilder.Put(Definition.Files, other => other.Name == name, _ => file) });
    }

    /// <summary>Adds a file to each folder, whose text a callback gives from the rows.</summary>
    public ContextBuilder File(
        string name,
        Source source,
        Func<IReadOnlyList<Row>, string> render,
        bool omitIfEmpty = false,
        int? budget = null,
        int? maxRows = null,
        bool decrypt = false) =>
        File(name, source, Template.From(render), omitIfEmpty, budget, maxRows, decrypt);

    /// <summary>
    /// Stores edits to some fields of a file that shows the entity's row in <see cref="Template.Detail"/>.
    /// </summary>
    public ContextBuilder Editable(string fileName, params string[] columns) =>
        Change(fileName, file => file with { Editable = columns, ReverseSync = null });

    /// <summary>Stores edits to a file through a callback, unless what the file shows has changed meanwhile.</summary>
    /// <param name="fileName">A file that has been added.</param>
    /// <param name="read">Gets the edited text and the entity's row. Its updates are one transaction.</param>
    public ContextBuilder ReverseSync(string fileName, Func<string, Row, IEnumerable<RowUpdate>> read) =>
        Change(fileName, file => file with { Editable = [], ReverseSync = read });

    /// <summary>Leaves a file that has been added out of context packs.</summary>
    public ContextBuilder OutOfPacks(string fileName) => Change(fileName, file => file with { StaysOutOfPacks = true });

    /// <summary>Adds a file to each folder that joins its other files, in the order in which they were added.</summary>
    public ContextBuilder Combined(string name = "CONTEXT.md", params string[] exclude) =>
        new(Definition with { Combined = new CombinedDefinition(name, exclude) });

    /// <summary>
    /// Names the agent's own files, which no cleanup removes and which follow a folder that is renamed.
    /// </summary>
    public ContextBuilder ProtectedFiles(params string[] names) =>
        new(Definition with { ProtectedFiles = [.. Definition.ProtectedFiles, .. names] });

    /// <summary>
    /// Gives the filters, order, limit and soft-delete rule of every relation source that has none of its own.
    /// </summary>
    public ContextBuilder SourceDefaults(Query defaults) => new(Definition with { SourceDefaults = defaults });

    /// <summary>Keeps this table's rows out of other contexts' files, and out of each other's folders.</summary>
    public ContextBuilder Protected() => new(Definition with { Protected = true });

    /// <inheritdoc cref="TableBuilder.Encrypted"/>
    public ContextBuilder Encrypted(params string[] columns) =>
        new(Definition with { Encrypted = new(columns.Length == 0 ? null : columns) });

    /// <summary>
    /// Copies the file that a column names into the folder, once. A relative path starts at the output folder.
    /// </summary>
    public ContextBuilder AttachFile(string column) => new(Definition with { AttachFileColumn = column });

    internal static int? Positive(int? value, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value ?? 1, name);
        return value;
    }

    private ContextBuilder Change(string fileName, Func<FileDefinition, FileDefinition> change)
    {
        var files = LatticeBuilder.Put(Definition.Files, file => file.Name == fileName, file => change(
            file ?? throw new LatticeException(
                $"The context '{Definition.Table}' has no file '{fileName}'. Add it first.")));
        return new(Definition with { Files = files });
    }
}
