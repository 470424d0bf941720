using LatticeSql.Rendering.Text;

namespace LatticeSql.Rendering.Formats;

/// <summary>The three entity templates.</summary>
/// <param name="template">Which one, and its options.</param>
/// <param name="title">The heading, unless the template has one.</param>
/// <param name="isOwnField">Tells a row's own columns from those that a source or a relation added to it.</param>
internal sealed class EntityFormatter(EntityTemplate template, string title, Func<string, bool> isOwnField) : Formatter
{
    private const string NoData = "*No data.*\n";

    public override void Write(TextBuffer text, Page page)
    {
        switch (template)
        {
            case EntityProfile profile when page.Rows is [var row, ..]:
                WriteTop(text, page, row);
                WriteProfile(text, profile, row);
                break;
            case EntityTable table:
                WriteTop(text, page, page.Entity ?? Row.Empty);
                text.Append(page.Rows.Count == 0 ? table.EmptyMessage ?? NoData : "");
                Blocks.Table(text, page.Rows, table.Columns);
                break;
            case EntitySections sections:
                WriteTop(text, page, page.Entity ?? Row.Empty);
                text.Append(page.Rows.Count == 0 ? sections.EmptyMessage ?? NoData : "");
                foreach (var row in page.Rows)
                {
                    WriteSection(text, sections, row);
                }

                break;
        }
    }

    private static void WriteProfileSection(TextBuffer text, ProfileSection section, Row row)
    {
        if (row.Find("_" + section.Key) is not string
            || row.Related(section.Key) is not { Count: > 0 } rows
            || section.Condition?.Invoke(row) == false)
        {
            return;
        }

        text.Append("\n## ").AppendOneLine(section.Heading.Plain(row)).Append("\n\n");
        if (section.Render is { } render)
        {
            text.Append(render(rows));
        }
        else if (section.FormatItem is { } format)
        {
            foreach (var item in rows)
            {
                Blocks.Fill(text.Append("- "), format, item, TextBuffer.ItemIndent);
                text.Append("\n");
            }
        }
        else
        {
            Blocks.Table(text, rows, section.Columns);
        }
    }

    private static void WriteSection(TextBuffer text, EntitySections sections, Row row)
    {
        var heading = sections.RowHeading?.Plain(row) ?? Storage.ValueText.Of(row.Count > 0 ? row.Cells[0] : null);
        text.Append("## ").AppendOneLine(heading).Append("\n");
        for (var i = 0; i < sections.Metadata.Count; i++)
        {
            var column = sections.Metadata[i];
            text.Append("**").AppendOneLine(column.Label).Append(":** ").AppendCell(Blocks.TextOf(column, row))
                .Append(i == sections.Metadata.Count - 1 ? "\n" : " | ");
        }

        if (sections.Body is { } format)
        {
            Blocks.Fill(text.Append("\n"), format, row, TextBuffer.FieldIndent);
            text.Append("\n");
        }

        text.Append("\n");
    }

    private void WriteTop(TextBuffer text, Page page, Row subject)
    {
        var fields = template.Frontmatter?.Select(
            field => field.Value is RowText format ? new(field.Key, format.Plain(subject)) : field);
        if (!page.IsExcerpt)
        {
            text.Append(template.Header ?? Markdown.ReadOnlyHeader());
            Blocks.Frontmatter(text, page.GeneratedAt, fields ?? []);
        }

        text.Append("# ").AppendOneLine(template.Heading?.Plain(subject) ?? title).Append("\n\n");
    }

    private void WriteProfile(TextBuffer text, EntityProfile profile, Row row)
    {
        foreach (var field in profile.Fields ?? Blocks.ColumnsOf(row).Where(column => isOwnField(column.Key)))
        {
            if (row.Find(field.Key) is not null && Blocks.TextOf(field, row) is { Length: > 0 } value)
            {
                text.Append("**").AppendOneLine(field.Label).Append(":** ").AppendValue(value, TextBuffer.FieldIndent)
                    .Append("\n");
            }
        }

        foreach (var section in profile.Sections)
        {
            WriteProfileSection(text, section, row);
        }
    }
}
