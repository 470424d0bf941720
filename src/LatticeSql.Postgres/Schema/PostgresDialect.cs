using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Schema;

internal sealed class PostgresDialect : Dialect
{
    private const string ByBytes = " COLLATE \"C\"";

    public override string ForUpdate => " FOR NO KEY UPDATE";

    public override string Compare(
        string column, ColumnInfo info, FilterOperator op, object? value, List<object?> arguments)
    {
        var typed = (PostgresColumn)info;
        var (sought, text) = (typed.ToSought(value), ValueText.WithoutNul(ValueText.Of(value)));
        if (value is null)
        {
            return "false";
        }

        if (op is FilterOperator.Like or FilterOperator.EscapedLike)
        {
            // Under this collation only ASCII letters have another case, as in SQLite.
            arguments.Add(text);
            return $"{typed.AsText(column)}{ByBytes} ILIKE ? ESCAPE '{(op == FilterOperator.Like ? "" : @"\")}'";
        }

        var isEquality = op is FilterOperator.Eq or FilterOperator.Ne;
        if (sought is not null)
        {
            arguments.Add(sought);
            return $"{(isEquality ? Equatable(column, typed) : Sortable(column, typed))} {SignOf(op)} ?";
        }

        if (typed.HoldsNumbers && PostgresColumn.IsNumber(text))
        {
            arguments.Add(text);
            return $"{(typed.TypeId == TypeIds.Bool ? column + "::int" : column)} {SignOf(op)} ?::numeric";
        }

        // What is no number is above every number. Against other types it counts as text, such as a month does.
        if (isEquality || typed.HoldsNumbers)
        {
            var holds = op is FilterOperator.Ne or FilterOperator.Lt or FilterOperator.Lte;
            return $"{column} IS NOT NULL{(holds ? "" : " AND false")}";
        }

        arguments.Add(text);
        return $"{typed.AsText(column)}{ByBytes} {SignOf(op)} ?";
    }

    public override string In(
        string column, ColumnInfo info, IReadOnlyList<object?> values, bool ignoreCase, List<object?> arguments)
    {
        arguments.Add(ArrayText.Of(values.Select(info.ToSought).Where(value => value is not null)));
        return $"{Equatable(column, (PostgresColumn)info)} = ANY (?)";
    }

    public override string WithoutIndex(string column) => column;

    // An index has its nulls last, and is of no use to an order that says otherwise.
    public override string Sort(string column, ColumnInfo info, bool descending) =>
        Sortable(column, (PostgresColumn)info)
        + (descending ? " DESC" : "")
        + (info.NotNull ? "" : descending ? " NULLS LAST" : " NULLS FIRST");

    public override IEnumerable<string> OwnOrder(TableModel table, bool breaksTies) => table.Info switch
    {
        { PrimaryKey: [_, ..] key } => key.Select(name => Sort(table.Qualify(name), table.Column(name), false)),
        { RowId: { } place } => [$"{table.Quoted}.{place}"],
        { Kind: TableKind.Table } => [$"{table.Quoted}.tableoid", $"{table.Quoted}.ctid"],
        _ => breaksTies ? ["row_number() OVER ()"] : [],
    };

    // By the transaction and the statement that last wrote each.
    public override IEnumerable<string> OrderOfArrival(TableModel table) => table.Info.Kind == TableKind.Table
        ? [$"age({table.Quoted}.xmin) DESC", $"{table.Quoted}.cmin::text::int8", $"{table.Quoted}.ctid"]
        : [];

    public override string CreateTable(TableDefinition table) => Declarations.Create(table);

    public override string AddColumn(TableInfo table, ColumnDefinition column) => Declarations.Add(table, column);

    public override string OwnTables(string script) => script
        .Replace(" AUTOINCREMENT", "")
        .Replace(" INTEGER PRIMARY KEY", $" BIGINT {Declarations.Numbered} PRIMARY KEY")
        .Replace(" INTEGER", " BIGINT")
        .Replace(" TEXT", $" {Declarations.Text}");

    private static string Equatable(string column, PostgresColumn info) =>
        info.IsComparable ? column : info.AsText(column);

    private static string Sortable(string column, PostgresColumn info) =>
        info.IsComparable && !info.IsText ? column : info.AsText(column) + ByBytes;
}
