using LatticeSql.Rendering.Text;
using LatticeSql.Storage;

namespace LatticeSql;

/// <summary>A report, from one moment of the database.</summary>
public sealed class Report
{
    private readonly string _emptyMessage;

    internal Report(DateTimeOffset since, IReadOnlyList<SectionResult> sections, string emptyMessage) =>
        (Since, Sections, _emptyMessage) = (since, sections, emptyMessage);

    /// <summary>Where the window starts.</summary>
    public DateTimeOffset Since { get; }

    /// <summary>In the definition's order.</summary>
    public IReadOnlyList<SectionResult> Sections { get; }

    /// <summary>Whether no section has a row.</summary>
    public bool IsEmpty => Sections.All(section => section.Rows.Count == 0);

    /// <summary>The window, and each section that has rows or a note.</summary>
    public string ToMarkdown()
    {
        var text = new TextBuffer().Append($"Since {ValueText.Timestamp(Since)}\n");
        foreach (var section in Sections.Where(section => section.Rows.Count > 0 || section.Note is not null))
        {
            text.Append("\n## ").AppendOneLine(section.Name).Append("\n");
            if (section.Note is { } note)
            {
                text.Append("\n").AppendOneLine(note).Append("\n");
            }

            text.Append(section.Formatted.Length > 0 ? $"\n{section.Formatted.TrimEnd('\n')}\n" : "");
        }

        return text.Append(IsEmpty ? $"\n{_emptyMessage}\n" : "").ToString();
    }
}

/// <summary>One section of a report.</summary>
public sealed class SectionResult
{
    internal SectionResult(string name, IReadOnlyList<Row> rows, string formatted, string? note) =>
        (Name, Rows, Formatted, Note) = (name, rows, formatted, note);

    /// <summary>Its heading.</summary>
    public string Name { get; }

    /// <summary>As a file would show them: without hidden columns, and with encrypted values masked.</summary>
    public IReadOnlyList<Row> Rows { get; }

    /// <summary>The rows in the section's format.</summary>
    public string Formatted { get; }

    /// <summary>Why the window does not hold for all of the table, if it does not.</summary>
    public string? Note { get; }
}
