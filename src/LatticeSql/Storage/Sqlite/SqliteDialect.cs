using LatticeSql.Schema;

namespace LatticeSql.Storage.Sqlite;

internal sealed class SqliteDialect : Dialect
{
    // A write transaction has the whole database to itself.
    public override string ForUpdate => "";

    public override string Compare(
        string column, ColumnInfo info, FilterOperator op, object? value, List<object?> arguments)
    {
        arguments.Add(value);
        return op switch
        {
            FilterOperator.Like => column + " LIKE ?",
            FilterOperator.EscapedLike => column + @" LIKE ? ESCAPE '\'",
            _ => $"{column} {SignOf(op)} ?",
        };
    }

    public override string In(
        string column, ColumnInfo info, IReadOnlyList<object?> values, bool ignoreCase, List<object?> arguments) =>
        $"{column}{(ignoreCase && !info.IgnoresCase ? " COLLATE NOCASE" : "")} IN " +
        SqliteLists.Write(values, arguments);

    public override string WithoutIndex(string column) => "+" + column;

    public override string Sort(string column, ColumnInfo info, bool descending) =>
        descending ? column + " DESC" : column;

    public override IEnumerable<string> OwnOrder(TableModel table, bool breaksTies) =>
        table.Info.RowId is { } rowId ? [$"{table.Quoted}.{rowId}"] : table.Info.PrimaryKey.Select(table.Qualify);

    public override string CreateTable(TableDefinition table) => TableSql.Create(table);

    public override string AddColumn(TableInfo table, ColumnDefinition column) => TableSql.AddColumn(table, column);

    public override string OwnTables(string script) => script;
}
