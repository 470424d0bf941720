namespace LatticeSql;

/// <summary>What an import found and did.</summary>
public sealed class ImportResult
{
    internal ImportResult(string table, string dialect) => (Table, Dialect) = (table, dialect);

    /// <summary>The table.</summary>
    public string Table { get; }

    /// <summary>The file's format, encoding, separator and header, in words.</summary>
    public string Dialect { get; }

    /// <summary>Whether the table was made or, in a dry run, would be.</summary>
    public bool IsNewTable { get; internal init; }

    /// <summary>How many records the file has.</summary>
    public long Records { get; internal init; }

    /// <summary>What became of them. All are 0 in a dry run.</summary>
    public LoadCounts Counts { get; internal init; } = new(0, 0, 0);

    /// <summary>The columns, in the file's order.</summary>
    public IReadOnlyList<ImportedColumn> Columns { get; internal init; } = [];

    /// <summary>The guesses that are worth a look, each with the flag that overrules it.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}

/// <summary>A column of an import.</summary>
/// <param name="Header">What the file calls it.</param>
/// <param name="Name">What the table calls it.</param>
/// <param name="Type">What its values are read as.</param>
public sealed record ImportedColumn(string Header, string Name, ColumnType Type);
