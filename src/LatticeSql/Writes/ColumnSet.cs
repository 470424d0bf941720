using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>
/// The columns that a write gives values for, with its statements. Worked out once per table and shape.
/// </summary>
internal sealed class ColumnSet
{
    private readonly int[] _sources;
    private readonly ColumnInfo[] _columns;
    private readonly int[] _limits;
    private readonly bool _sanitizes;

    public ColumnSet(TableModel table, RowShape given, LatticeOptions options)
    {
        List<string> names = [];
        List<int> sources = [];
        for (var i = 0; i < given.Names.Length; i++)
        {
            // A computed column comes back with every row that is read, and so with every such row that is saved.
            if ((options.IgnoreUnknownColumns && !table.Has(given.Names[i]))
                || table.Column(given.Names[i]).IsGenerated)
            {
                continue;
            }

            var column = table.Column(given.Names[i]).Name;
            if (names.Contains(column))
            {
                throw new LatticeException($"'{table.Name}.{column}' is given twice. Give it one value.");
            }

            names.Add(column);
            sources.Add(i);
        }

        (Table, Shape, _sources) = (table, new RowShape([.. names]), [.. sources]);
        _sanitizes = options.Sanitize && !table.IsVerbatim;
        IgnoresColumns = !Array.TrueForAll(given.Names, table.Has);
        HasConflictClause = SqlLexer.HasWords(table.Info.Sql, "ON", "CONFLICT");
        _columns = Array.ConvertAll(Shape.Names, table.Column);
        _limits = Array.ConvertAll(Shape.Names, column => LimitOf(column, options));
    }

    public TableModel Table { get; }

    public RowShape Shape { get; }

    /// <summary>Whether values are dropped because the table has no column for them.</summary>
    public bool IgnoresColumns { get; }

    /// <summary>Whether the table may answer a clash by replacing a row or by ending the whole transaction.</summary>
    public bool HasConflictClause { get; }

    public string InsertSql => field ??= Shape.Names.Length == 0
        ? $"INSERT INTO {Table.Quoted} DEFAULT VALUES"
        : $"INSERT INTO {Table.Quoted} ({SqlName.QuoteAll(Shape.Names)}) " +
          (Array.Exists(_columns, column => column.IsAlwaysNumbered) ? "OVERRIDING SYSTEM VALUE " : "") +
            $"VALUES ({string.Join(", ", Shape.Names.Select(_ => "?"))})";

    /// <summary>What makes an insert give the new row's key.</summary>
    public string ReturningSql => field ??= $" RETURNING {string.Join(", ", Table.Key.Names.Select(Table.Qualify))}";

    /// <summary>Takes the values, and then the key.</summary>
    public string UpdateSql => field ??=
        $"UPDATE {Table.Quoted} SET {string.Join(", ", Shape.Names.Select(name => SqlName.Quote(name) + " = ?"))} " +
        $"WHERE {Table.KeyCondition}";

    /// <summary>The values under the columns' own names, converted and sanitized.</summary>
    public Row Clean(Row given)
    {
        // Rows are immutable, so values that are clean already need no copy.
        var cells = _sources.Length == given.Count ? given.Cells : new object?[_sources.Length];
        for (var i = 0; i < cells.Length; i++)
        {
            var value = SqlValue.For(given.Cells[_sources[i]], _columns[i]);
            value = _sanitizes && value is string text ? Sanitizer.Clean(text, _limits[i]) : value;
            if (!ReferenceEquals(value, cells[i]))
            {
                cells = cells == given.Cells ? [.. cells] : cells;
                cells[i] = value;
            }
        }

        return new Row(Shape, cells);
    }

    /// <summary>An insert whose values go to the row with which it clashes in some columns, or else in any.</summary>
    public string OverwriteSql(string[]? clash) =>
        $"{InsertSql} ON CONFLICT {(clash is null ? "" : $"({SqlName.QuoteAll(clash)}) ")}DO UPDATE SET " +
        string.Join(", ", Shape.Names.Select(SqlName.Quote).Select(column => $"{column} = excluded.{column}"));

    /// <summary>Values in the order of the columns, as arguments.</summary>
    public object?[] ToStored(object?[] values) =>
        Table.Info.IsTyped ? [.. values.Zip(_columns, (value, column) => column.ToStored(value))] : values;

    private static int LimitOf(string column, LatticeOptions options)
    {
        foreach (var (name, limit) in options.FieldLimits)
        {
            if (SqlName.Same(name, column))
            {
                return limit;
            }
        }

        return int.MaxValue;
    }
}
