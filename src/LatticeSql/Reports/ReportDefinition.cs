namespace LatticeSql;

/// <summary>How a section of a report becomes text.</summary>
public enum ReportFormat
{
    /// <summary>A line for each row: its <c>summary</c>, <c>name</c> or <c>title</c>, or else its JSON.</summary>
    List,

    /// <summary>The number of rows, and then the list.</summary>
    CountAndList,

    /// <summary>The number of rows in each group, in the order in which the groups first appear.</summary>
    Counts,
}

/// <summary>What has happened lately.</summary>
/// <param name="Since">An age such as <c>30m</c>, <c>24h</c> or <c>7d</c>, or an ISO 8601 time.</param>
/// <param name="Sections">Its parts.</param>
public sealed record ReportDefinition(string Since, IReadOnlyList<ReportSection> Sections)
{
    /// <summary>What the Markdown says if no section has a row.</summary>
    public string EmptyMessage { get; init; } = "Nothing to report.";
}

/// <summary>The live rows of one table that fall within a report's window.</summary>
/// <param name="Name">Its heading.</param>
/// <param name="Table">The table.</param>
public sealed record ReportSection(string Name, string Table)
{
    /// <summary>Filters, order and a limit.</summary>
    public Query Query { get; init; } = Query.All;

    /// <summary>The column that says when a row happened; <c>timestamp</c> by default.</summary>
    public string? TimeColumn { get; init; }

    /// <summary>A list by default.</summary>
    public ReportFormat Format { get; init; }

    /// <summary>The column that <see cref="ReportFormat.Counts"/> groups by, up to a value's first full stop.</summary>
    public string? GroupBy { get; init; }

    /// <summary>Gives the text in place of the format.</summary>
    public Template? Custom { get; init; }

    internal Origin Origin { get; init; } = Origin.Code;
}
