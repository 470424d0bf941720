namespace LatticeSql;

/// <summary>The kinds of file that can be imported.</summary>
public enum ImportFormat
{
    /// <summary>Values with a separator between them, tabs included.</summary>
    Csv,

    /// <summary>A list of objects, or one object that holds such a list.</summary>
    Json,

    /// <summary>An object on each line.</summary>
    JsonLines,

    /// <summary>A list of maps, a map that holds one, or a map in each document.</summary>
    Yaml,

    /// <summary>An Excel workbook.</summary>
    Xlsx,
}

/// <summary>How a date such as 03/04/2030 is read.</summary>
public enum DateOrder
{
    /// <summary>The 3rd of April.</summary>
    DayFirst,

    /// <summary>The 4th of March.</summary>
    MonthFirst,
}

/// <summary>How a file is imported. Whatever is not given is worked out from the file.</summary>
public sealed record ImportOptions
{
    /// <summary>
    /// The columns by which a record finds its row, so that a second import changes nothing. A new table has them as
    /// its primary key. With none, every record is added.
    /// </summary>
    public IReadOnlyList<string> Key { get; init; } = [];

    /// <summary>Reads and converts the whole file, and writes nothing.</summary>
    public bool DryRun { get; init; }

    /// <summary>By default from the name's ending, or else from how the file starts.</summary>
    public ImportFormat? Format { get; init; }

    /// <summary>The name of a text encoding, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>What stands between values.</summary>
    public string? Delimiter { get; init; }

    /// <summary>Whether quotation marks are plain text, and enclose nothing.</summary>
    public bool IgnoreQuotes { get; init; }

    /// <summary>A workbook's sheet, by name.</summary>
    public string? Sheet { get; init; }

    /// <summary>The line or row that has the headers, from 1; or 0 if there are none.</summary>
    public int? HeaderRow { get; init; }

    /// <summary>Names for the columns in their order, in place of the headers.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>Whether short rows are filled with nulls, and further values get columns of their own.</summary>
    public bool AllowRagged { get; init; }

    /// <summary>The decimal sign: a full stop or a comma. The other may part thousands.</summary>
    public char? DecimalSign { get; init; }

    /// <summary>Which of day and month comes first.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary>Types, by column.</summary>
    public IReadOnlyDictionary<string, ColumnType> Types { get; init; } = new Dictionary<string, ColumnType>();

    /// <summary>Texts that stand for null, as an empty cell does.</summary>
    public IReadOnlyList<string> Nulls { get; init; } = [];

    /// <summary>Columns of the file to leave out.</summary>
    public IReadOnlyList<string> Skip { get; init; } = [];

    /// <summary>Whether columns that an existing table lacks are added to it.</summary>
    public bool AddColumns { get; init; }

    /// <summary>Told how many of the records have been loaded.</summary>
    public IProgress<TableProgress>? Progress { get; init; }
}
