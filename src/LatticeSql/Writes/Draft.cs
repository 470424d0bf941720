using LatticeSql.Schema;

namespace LatticeSql.Writes;

/// <summary>Values that are ready to be written: checked against their table, converted and sanitized.</summary>
internal readonly record struct Draft(ColumnSet Columns, Row Values)
{
    public TableModel Table => Columns.Table;

    /// <summary>Whether a clash with another row is an error, whatever the table says should happen.</summary>
    public bool IsStrict { get; init; }

    /// <summary>For an overwrite: the columns in which it clashes with a row, if they are known.</summary>
    public string[]? Clash { get; init; }

    // OR ABORT also overrules the statements of triggers, so it is only added where it is needed.
    public string InsertSql => IsStrict && Columns.HasConflictClause
        ? Columns.InsertSql.Insert("INSERT".Length, " OR ABORT")
        : Columns.InsertSql;

    public string UpdateSql => IsStrict && Columns.HasConflictClause
        ? Columns.UpdateSql.Insert("UPDATE".Length, " OR ABORT")
        : Columns.UpdateSql;
}
