using System.Text;
using LatticeSql.Rendering;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Templates;
using LatticeSql.Rendering.Text;
using LatticeSql.Schema;

namespace LatticeSql.Writeback.Edits;

/// <summary>A file of a context whose edits are read back: field by field, or whole by a callback.</summary>
internal sealed class EditableFile
{
    /// <summary>The field that holds all that is not a field: the headings, or a callback's whole text.</summary>
    public const string Rest = "";

    private const string TimeLine = "generated_at: \"";

    // Longest first, as one label may be the start of another.
    private readonly string[] _labels = [];

    public EditableFile(ContextPart context, int position)
    {
        (Context, Position, Definition) = (context, position, context.Definition.Files[position]);
        if (context.Definition.Combined?.OutputFile == Name)
        {
            throw new LatticeException(
                "The combined file takes this file's place, so it cannot be edited. Give one of them another name.");
        }

        if (HasCallback)
        {
            return;
        }

        var shown = ShownColumns();
        _labels = [.. shown.Select(LabelOf).OrderByDescending(label => label.Length)];
        foreach (var column in Definition.Editable.Select(context.Table.Column))
        {
            Columns[EditableLabel(column, shown)] = column;
        }
    }

    public ContextPart Context { get; }

    /// <summary>Its place among the context's files.</summary>
    public int Position { get; }

    public FileDefinition Definition { get; }

    public string Name => Definition.Name;

    public bool HasCallback => Definition.ReverseSync is not null;

    /// <summary>The columns that may be edited, by their labels in the file.</summary>
    public Dictionary<string, ColumnInfo> Columns { get; } = [];

    /// <summary>What a field's text stands for. A file shows null and the empty text alike.</summary>
    public static string? ValueOf(ColumnInfo column, string text) => text.Length == 0 && !column.NotNull ? null : text;

    /// <summary>The text of each field of a rendered content, by its label.</summary>
    public Dictionary<string, string> FieldsOf(byte[] content) =>
        Parse(TextFile.Clean(Encoding.UTF8.GetString(content)), isStrict: false);

    /// <summary>The same for an edited text, in which a line that fits no field is a <see cref="Refusal"/>.</summary>
    public Dictionary<string, string> FieldsOfEdit(string text) => string.IsNullOrWhiteSpace(text)
        ? throw new Refusal("It is empty, so it may have been cut short.")
        : Parse(text, isStrict: true);

    /// <remarks>A callback's file is a single field, so its lines tell which version it is nearest to.</remarks>
    public FileVersion VersionOf(Dictionary<string, string> fields) =>
        FileVersion.Of(fields, landmarks: HasCallback ? fields[Rest].Split('\n') : []);

    /// <summary>What a message calls a field.</summary>
    public string Describe(string label) => label switch
    {
        Rest when HasCallback => "The text",
        Rest => "The text above the fields",
        _ => $"`{label}`",
    };

    private static string LabelOf(Column column) => new TextBuffer().AppendOneLine(column.Label).ToString();

    private static ReadOnlySpan<char> Unindent(string line)
    {
        var spaces = line.Length - line.TrimStart(' ').Length;
        return line.AsSpan(line is ['\t', ..] ? 1 : Math.Min(spaces, TextBuffer.FieldIndent));
    }

    private IReadOnlyList<Column> ShownColumns()
    {
        if (Definition is not { Source: SelfSource, Budget: null, Template: DefaultTemplate template }
            || template is not { Layout: Layout.Detail, FormatRow: null, BeforeRender: null })
        {
            throw new LatticeException(
                "Only a file with 'source: self' and the template default-detail, without formatRow or a budget, can " +
                "be editable. Put the fields in a file of that kind, or read this one with a reverse sync in C#.");
        }

        var table = Context.Table;
        return template.Columns ?? [.. table.Shape.Names.Except(table.Hidden).Select(name => new Column(name))];
    }

    private string EditableLabel(ColumnInfo column, IReadOnlyList<Column> shown)
    {
        var table = Context.Table;
        var field = shown.FirstOrDefault(field => field.Format is null && SqlName.Same(field.Key, column.Name));
        if (field is null || table.Hidden.Contains(column.Name))
        {
            throw NotEditable("the file does not show it as it is");
        }

        if (column.IsGenerated || table.IsKey(column.Name))
        {
            throw NotEditable("it is computed or a key");
        }

        if (table.Encrypted.Contains(column.Name) && !Definition.Decrypt)
        {
            throw NotEditable("it is encrypted, and the file does not say 'decrypt: true'");
        }

        var label = LabelOf(field);
        return label != Rest && _labels.Count(other => other == label) == 1
            ? label
            : throw NotEditable("its label is empty, or another field has the same");

        LatticeException NotEditable(string why) => new($"'{column.Name}' cannot be editable: {why}.");
    }

    private Dictionary<string, string> Parse(string text, bool isStrict)
    {
        var lines = text.Split('\n');
        if (HasCallback)
        {
            var timeless = lines.Where(line => !line.StartsWith(TimeLine, StringComparison.Ordinal));
            return new() { [Rest] = string.Join('\n', timeless) };
        }

        var current = new StringBuilder();
        var fields = new Dictionary<string, StringBuilder> { [Rest] = current };
        foreach (var (index, line) in lines.Index())
        {
            var label = LabelAtStartOf(line);
            var isAboveFields = fields.Count == 1;
            if (label is not null && !fields.ContainsKey(label))
            {
                fields[label] = current = new StringBuilder(line[(label.Length + 1)..]);
            }
            else if (isAboveFields || line is [] or [' ' or '\t', ..] || !isStrict)
            {
                current.Append('\n').Append(Unindent(line));
            }
            else
            {
                throw new Refusal(label is null
                    ? $"Line {index + 1} is no field of this file. Indent the further lines of a value by four spaces."
                    : $"Line {index + 1} gives `{label}` a second time. Keep one.");
            }
        }

        return fields.ToDictionary(field => field.Key, field => field.Value.ToString().Trim());
    }

    private string? LabelAtStartOf(string line) => Array.Find(
        _labels, label => line.StartsWith(label, StringComparison.Ordinal) && line.AsSpan(label.Length) is [':', ..]);
}
