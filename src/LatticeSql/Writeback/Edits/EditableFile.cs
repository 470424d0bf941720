using System.Text;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Templates;
using LatticeSql.Schema;

namespace LatticeSql.Writeback.Edits;

/// <summary>A file of a context whose edits are read back: field by field, or whole by a callback.</summary>
internal sealed class EditableFile
{
    /// <summary>The field that holds all that is not a field: the headings, or a callback's whole text.</summary>
    public const string Rest = "";

    private const int Indent = Rendering.Text.TextBuffer.FieldIndent;
    private const string TimeLine = "generated_at: \"";

    // Longest first, as one label may be the start of another.
    private readonly string[] _labels = [];

    public EditableFile(ContextPart context, int position)
    {
        (Context, Position, Definition) = (context, position, context.Definition.Files[position]);
        if (Definition.ReverseSync is not null)
        {
            return;
        }

        if (Definition is not { Source: SelfSource, Budget: null, Template: DefaultTemplate { Layout: Layout.Detail, FormatRow: null, BeforeRender: null } template })
        {
            throw new LatticeException(
                "Only a file with 'source: self' and the template default-detail, without formatRow or a budget, can be " +
                "editable. Put the fields in a file of that kind, or read this one with a reverse sync in C#.");
        }

        var table = context.Table;
        var shown = template.Columns ?? [.. table.Shape.Names.Except(table.Hidden).Select(name => new Column(name))];
        _labels = [.. shown.Select(column => LabelOf(column)).OrderByDescending(label => label.Length)];
        foreach (var column in Definition.Editable.Select(table.Column))
        {
            var field = shown.FirstOrDefault(field => field.Format is null && SqlName.Same(field.Key, column.Name));
            var objection = field is null || table.Hidden.Contains(column.Name) ? "the file does not show it as it is"
                : column.IsGenerated || table.IsKey(column.Name) ? "it is computed or a key"
                : table.Encrypted.Contains(column.Name)
                    && !Definition.Decrypt ? "it is encrypted, and the file does not say 'decrypt: true'"
                : _labels.Count(label => label == LabelOf(field)) > 1 ? "another field has the same label"
                : null;
            Columns[objection is null ? LabelOf(field!) : throw new LatticeException($"'{column.Name}' cannot be editable: {objection}.")] = column;
        }
    }

    public ContextPart Context { get; }

    /// <summary>Its place among the context's files.</summary>
    public int Position { get; }

    public Rendering.FileDefinition Definition { get; }

    public string Name => Definition.Name;

    /// <summary>The columns that may be edited, by their labels in the file.</summary>
    public Dictionary<string, ColumnInfo> Columns { get; } = [];

    /// <summary>A rendered content's fields.</summary>
    public Dictionary<string, string> FieldsOf(byte[] content) =>
        Parse(Config.TextFile.Clean(Encoding.UTF8.GetString(content)), isStrict: false);

    /// <summary>The text of each field by its label, with further lines unindented.</summary>
    /// <param name="text">The file.</param>
    /// <param name="isStrict">Whether a line that fits no field is a <see cref="Refusal"/>.</param>
    public Dictionary<string, string> Parse(string text, bool isStrict)
    {
        var lines = text.Split('\n');
        if (Definition.ReverseSync is not null)
        {
            return new() { [Rest] = string.Join('\n', lines.Where(line => !line.StartsWith(TimeLine, StringComparison.Ordinal))) };
        }

        var current = new StringBuilder();
        var fields = new Dictionary<string, StringBuilder> { [Rest] = current };
        for (var i = 0; i < lines.Length; i++)
        {
            var line = lines[i];
            var label = Array.Find(
                _labels,
                label => line.StartsWith(label, StringComparison.Ordinal) && line.AsSpan(label.Length) is [':', ..]);
            if (label is not null && !fields.ContainsKey(label))
            {
                fields[label] = current = new StringBuilder(line[(label.Length + 1)..]);
            }
            else if (fields.Count == 1 || line is [] or [' ' or '\t', ..] || !isStrict)
            {
                var indent = line is ['\t', ..] ? 1 : Math.Min(Indent, line.Length - line.TrimStart(' ').Length);
                current.Append('\n').Append(line.AsSpan(indent));
            }
            else
            {
                throw new Refusal(label is null
                    ? $"Line {i + 1} is no field of this file. Indent the further lines of a value by four spaces."
                    : $"Line {i + 1} gives `{label}` a second time. Keep one.");
            }
        }

        return fields.ToDictionary(field => field.Key, field => field.Value.ToString().Trim());
    }

    private static string LabelOf(Column column) =>
        new Rendering.Text.TextBuffer().AppendOneLine(column.Label).ToString();
}
