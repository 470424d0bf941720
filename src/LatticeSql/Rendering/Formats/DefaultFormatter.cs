using System.Text;
using LatticeSql.Rendering.Templates;
using LatticeSql.Rendering.Text;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Formats;

/// <summary>The four default templates.</summary>
/// <param name="template">Which one, and its options.</param>
/// <param name="headingColumns">What heads a detail section; null for the row's first column.</param>
internal sealed class DefaultFormatter(DefaultTemplate template, string[]? headingColumns) : Formatter
{
    private Tuple<RowShape, IReadOnlyList<Column>>? _lastColumns;

    public override bool TakesPieces => true;

    public override bool AllowsFooter => template.Layout != Layout.Json;

    public override void Write(TextBuffer text, Page page)
    {
        if (template.Layout == Layout.Json)
        {
            WriteJson(text, page);
            return;
        }

        if (page.IsFirst && template.Heading is { } heading)
        {
            text.Append("# ").AppendOneLine(heading.Plain(page.Entity ?? Row.Empty))
                .Append(page.Rows.Count > 0 ? "\n\n" : "");
        }

        for (var i = 0; i < page.Rows.Count; i++)
        {
            var (row, isFirst) = (page.Rows[i], page.Offset + i == 0);
            switch (template.Layout)
            {
                case Layout.List:
                    WriteFields(text.Append(isFirst ? "- " : "\n- "), row, ", ", TextBuffer.ItemIndent);
                    break;
                case Layout.Detail when template.Heading is not null && page.Total == 1 && page.IsLast:
                    // The file's heading is the only row's.
                    WriteFields(text, row, "\n", TextBuffer.FieldIndent);
                    break;
                case Layout.Detail:
                    text.Append(isFirst ? "## " : "\n\n---\n\n## ").AppendOneLine(HeadingOf(row)).Append("\n\n");
                    WriteFields(text, row, "\n", TextBuffer.FieldIndent);
                    break;
                default:
                    WriteTableRow(text, ColumnsOf(page.Rows[0]), row, isFirst);
                    break;
            }
        }
    }

    private static void WriteTableRow(TextBuffer text, IReadOnlyList<Column> columns, Row row, bool isFirst)
    {
        if (isFirst)
        {
            Blocks.TableHead(text, columns);
        }

        Blocks.TableRow(text, columns, row);
    }

    private void WriteFields(TextBuffer text, Row row, string separator, int indent)
    {
        if (template.FormatRow is { } format)
        {
            Blocks.Fill(text, format, row, indent);
            return;
        }

        var columns = ColumnsOf(row);
        for (var i = 0; i < columns.Count; i++)
        {
            text.Append(i == 0 ? "" : separator).AppendOneLine(columns[i].Label).Append(": ")
                .AppendValue(Blocks.TextOf(columns[i], row), indent);
        }
    }

    private void WriteJson(TextBuffer text, Page page)
    {
        var json = new StringBuilder(page.IsFirst ? "[" : "");
        for (var i = 0; i < page.Rows.Count; i++)
        {
            RowJson.AppendObject(
                json.Append(page.Offset + i == 0 ? "\n  " : ",\n  "), Chosen(page.Rows[i]), indented: true);
        }

        text.Append(json.Append(!page.IsLast ? "" : page.Offset + page.Rows.Count == 0 ? "]" : "\n]").ToString());
    }

    private Row Chosen(Row row) => template.Columns is not { } columns
        ? row
        : new Row(
            new RowShape([.. columns.Select(column => column.Label)]),
            [.. columns.Select(column => column.Format is null ? row.Find(column.Key) : Blocks.TextOf(column, row))]);

    private string HeadingOf(Row row) => headingColumns is { Length: > 0 }
        ? string.Join(':', headingColumns.Select(column => ValueText.Of(row.Find(column))))
        : ValueText.Of(row.Count > 0 ? row.Cells[0] : null);

    private IReadOnlyList<Column> ColumnsOf(Row row) =>
        template.Columns
        ?? (_lastColumns is { } last && last.Item1 == row.Shape
            ? last
            : _lastColumns = new(row.Shape, Blocks.ColumnsOf(row))).Item2;
}
