using System.Text;
using LatticeSql.Schema;

namespace LatticeSql.Storage;

/// <summary>
/// Builds a statement on one table. Names are checked against the table, and values become arguments.
/// </summary>
internal sealed class QuerySql(Database database, TableModel table, string start = "SELECT *")
{
    private readonly StringBuilder _sql = new StringBuilder(start, 160).Append(" FROM ").Append(table.Quoted);
    private readonly List<object?> _arguments = [];
    private bool _hasCondition;

    /// <summary>Counts the rows that a query gives, and reads no more than those.</summary>
    public static QuerySql Counting(Database database, TableModel table, Query query)
    {
        if (query is { Limit: null, Offset: 0 })
        {
            return new QuerySql(database, table, "SELECT count(*)").Where(query);
        }

        var counting = new QuerySql(database, table, "SELECT count(*) FROM (SELECT 1");
        counting.Where(query).Page(query.Limit, query.Offset)._sql.Append(") AS counted");
        return counting;
    }

    public QuerySql Where(Query query)
    {
        foreach (var filter in query.Filters)
        {
            Where(filter);
        }

        if (query.OnlyLive == true && table.DeletedAt is { } deletedAt
            && !query.Filters.Any(filter => table.Column(filter.Column).Name == deletedAt))
        {
            Where(Filter.IsNull(deletedAt));
        }

        return this;
    }

    /// <summary>Keeps the rows whose column equals one of some stored values, of which there is at least one.</summary>
    public QuerySql WhereIn(ColumnInfo column, IReadOnlyList<object?> values, bool ignoreCase)
    {
        And().Append(database.Dialect.In(table.Qualify(column.Name), column, values, ignoreCase, _arguments));
        return this;
    }

    /// <summary>
    /// Sorts as asked, and then by the table's own order, so that the same rows always come the same way.
    /// </summary>
    public QuerySql OrderBy(IEnumerable<Ordering> order)
    {
        var separator = " ORDER BY ";
        foreach (var ordering in order)
        {
            var column = table.Column(ordering.Column);
            _sql.Append(separator).Append(database.Dialect.Sort(Comparable(column), column, ordering.Descending));
            separator = ", ";
        }

        foreach (var term in database.Dialect.OwnOrder(table, breaksTies: separator == ", "))
        {
            _sql.Append(separator).Append(term);
            separator = ", ";
        }

        return this;
    }

    /// <inheritdoc cref="Dialect.OrderOfArrival"/>
    public QuerySql InOrderOfArrival()
    {
        var terms = string.Join(", ", database.Dialect.OrderOfArrival(table));
        _sql.Append(terms == "" ? "" : " ORDER BY ").Append(terms);
        return this;
    }

    public QuerySql Page(int? limit, int offset)
    {
        if (limit is not null || offset > 0)
        {
            // SQLite plans with a bare parameter's value, and would compile the statement again for every call.
            _sql.Append(" LIMIT ? + 0 OFFSET ?");
            _arguments.Add(SqlValue.Box(limit ?? int.MaxValue));
            _arguments.Add(SqlValue.Box(offset));
        }

        return this;
    }

    public Command ToCommand() => new(_sql.ToString(), [.. _arguments]);

    private void Where(Filter filter)
    {
        var op = (filter.Operator, filter.Value) switch
        {
            (FilterOperator.IsNull, _) or (FilterOperator.Eq, null) => " IS NULL",
            (FilterOperator.IsNotNull, _) or (FilterOperator.Ne, null) => " IS NOT NULL",
            _ => null,
        };
        if (op is not null)
        {
            And().Append(table.Qualify(table.Column(filter.Column).Name)).Append(op);
            return;
        }

        var (info, dialect) = (table.Column(filter.Column), database.Dialect);
        var column = filter.AvoidsIndex ? dialect.WithoutIndex(Comparable(info)) : Comparable(info);
        if (filter.Operator != FilterOperator.In)
        {
            And().Append(dialect.Compare(column, info, filter.Operator, SqlValue.For(filter.Value, info), _arguments));
            return;
        }

        var values = Array.ConvertAll((object?[])filter.Value!, value => SqlValue.For(value, info));
        var orNull = Array.IndexOf(values, null) >= 0 ? $" OR {column} IS NULL" : "";
        And().Append(
            values.Length == 0 ? "1 = 0" : $"({dialect.In(column, info, values, false, _arguments)}{orNull})");
    }

    private string Comparable(ColumnInfo column) =>
        table.Encrypted.Contains(column.Name) && !column.HoldsNumbers
            ? throw new LatticeException(
                $"'{table.Name}.{column.Name}' is encrypted, so the database cannot compare or sort it. Use another " +
                "column, or list the encrypted columns without it.")
            : table.Qualify(column.Name);

    private StringBuilder And()
    {
        _sql.Append(_hasCondition ? " AND " : " WHERE ");
        _hasCondition = true;
        return _sql;
    }
}
