using LatticeSql.Schema;

namespace LatticeSql.Storage;

/// <summary>
/// The SQL in which databases differ. Whatever their settings, all must choose and order rows as SQLite does. A
/// <c>column</c> is qualified SQL, and values are added to the <c>arguments</c>.
/// </summary>
internal abstract class Dialect
{
    /// <summary>Ends a SELECT on a table whose rows must stay as they are until the transaction ends.</summary>
    public abstract string ForUpdate { get; }

    /// <summary>Compares a column with a value that is not null.</summary>
    public abstract string Compare(
        string column, ColumnInfo info, FilterOperator op, object? value, List<object?> arguments);

    /// <summary>Whether a column equals one of some values, of which there is at least one.</summary>
    public abstract string In(
        string column, ColumnInfo info, IReadOnlyList<object?> values, bool ignoreCase, List<object?> arguments);

    /// <summary>A column whose index would only mislead the planner.</summary>
    public abstract string WithoutIndex(string column);

    /// <summary>A term of ORDER BY, by which null is lowest and text goes by its bytes.</summary>
    public abstract string Sort(string column, ColumnInfo info, bool descending);

    /// <summary>The terms that give a table's own order, alone or after others.</summary>
    public abstract IEnumerable<string> OwnOrder(TableModel table, bool breaksTies);

    /// <summary>The terms that come nearest to the order in which rows were added. It need not be stable.</summary>
    public virtual IEnumerable<string> OrderOfArrival(TableModel table) => OwnOrder(table, breaksTies: false);

    /// <summary>The script that makes a declared table.</summary>
    public abstract string CreateTable(TableDefinition table);

    public abstract string AddColumn(TableInfo table, ColumnDefinition column);

    /// <summary>A script of Lattice's own, which is written with SQLite's types, for this database.</summary>
    public abstract string OwnTables(string script);

    protected static string SignOf(FilterOperator op) => op switch
    {
        FilterOperator.Eq => "=",
        FilterOperator.Ne => "<>",
        FilterOperator.Gt => ">",
        FilterOperator.Gte => ">=",
        FilterOperator.Lt => "<",
        FilterOperator.Lte => "<=",
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };
}
