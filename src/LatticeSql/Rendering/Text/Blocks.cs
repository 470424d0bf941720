using System.Text;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Text;

/// <summary>The pieces of Markdown that the templates and the public helpers share.</summary>
internal static class Blocks
{
    public static IReadOnlyList<Column> ColumnsOf(Row row) =>
        Array.ConvertAll(row.Shape.Names, name => new Column(name));

    public static string TextOf(Column column, Row row) =>
        column.Format is null ? ValueText.Of(row.Find(column.Key)) : column.Format(row.Find(column.Key), row);

    /// <summary>The two lines that open a table, with no line end after them.</summary>
    public static void TableHead(TextBuffer text, IReadOnlyList<Column> columns)
    {
        text.Append("|");
        foreach (var column in columns)
        {
            text.Append(" ").AppendCell(column.Label).Append(" |");
        }

        text.Append("\n|");
        for (var i = 0; i < columns.Count; i++)
        {
            text.Append(" --- |");
        }
    }

    /// <summary>A line end, then a table's row.</summary>
    public static void TableRow(TextBuffer text, IReadOnlyList<Column> columns, Row row)
    {
        text.Append("\n|");
        for (var i = 0; i < columns.Count; i++)
        {
            text.Append(" ").AppendCell(TextOf(columns[i], row)).Append(" |");
        }
    }

    /// <summary>A whole table with a final line end, or nothing for no rows.</summary>
    public static void Table(TextBuffer text, IReadOnlyList<Row> rows, IReadOnlyList<Column>? columns)
    {
        if (rows.Count == 0 || (columns ??= ColumnsOf(rows[0])).Count == 0)
        {
            return;
        }

        TableHead(text, columns);
        foreach (var row in rows)
        {
            TableRow(text, columns, row);
        }

        text.Append("\n");
    }

    /// <summary>A pattern with its values escaped, or a callback's text as it is.</summary>
    public static void Fill(TextBuffer text, RowText format, Row row, int indent)
    {
        if (format.Pattern is not { } pattern)
        {
            text.Append(format.Callback!(row));
            return;
        }

        for (var i = 0; i < pattern.Names.Count; i++)
        {
            text.Append(pattern.Literals[i]).AppendValue(ValueText.Of(row.Find(pattern.Names[i])), indent);
        }

        text.Append(pattern.Literals[^1]);
    }

    public static void Frontmatter(
        TextBuffer text, string generatedAt, IEnumerable<KeyValuePair<string, object?>> fields)
    {
        // JSON's strings and numbers are YAML's too.
        var yaml = new StringBuilder("---\ngenerated_at: \"").Append(generatedAt).Append("\"\n");
        foreach (var (name, value) in fields)
        {
            var isPlain = name.Length > 0 && name.All(c => char.IsLetterOrDigit(c) || c is '_' or '-');
            RowJson.AppendValue((isPlain ? yaml.Append(name) : RowJson.AppendValue(yaml, name)).Append(": "), value);
            yaml.Append('\n');
        }

        text.Append(yaml.Append("---\n\n").ToString());
    }
}
