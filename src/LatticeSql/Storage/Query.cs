using LatticeSql.Storage;

namespace LatticeSql;

/// <summary>Which rows to read, in what order. Immutable: each method returns a new query.</summary>
/// <example><c>Query.All.Where(new { status = "open" }).OrderByDescending("priority").Take(20)</c></example>
public sealed class Query
{
    private Query()
    {
    }

    /// <summary>Every row, soft-deleted ones too, in the table's own order.</summary>
    public static Query All { get; } = new();

    internal IReadOnlyList<Filter> Filters { get; private set; } = [];

    internal IReadOnlyList<Ordering> Order { get; private set; } = [];

    internal int? Limit { get; private set; }

    internal int Offset { get; private set; }

    /// <summary>Null leaves the choice to <c>sourceDefaults</c>.</summary>
    internal bool? OnlyLive { get; private set; }

    /// <summary>Keeps the rows for which every filter holds.</summary>
    public Query Where(params Filter[] filters) => With(query => query.Filters = [.. Filters, .. filters]);

    /// <summary>Keeps the rows whose columns equal these values, given as an object or a dictionary.</summary>
    public Query Where(object values) => values is IEnumerable<Filter> or Filter
        ? Where(values is Filter one ? [one] : [.. (IEnumerable<Filter>)values])
        : Where([.. Row.From(values).Select(pair => Filter.Eq(pair.Key, pair.Value))]);

    /// <summary>Sorts by a column, lowest first. Later calls break the ties of earlier ones.</summary>
    public Query OrderBy(string column) => With(query => query.Order = [.. Order, new(column, Descending: false)]);

    /// <summary>Sorts by a column, highest first. Later calls break the ties of earlier ones.</summary>
    public Query OrderByDescending(string column) =>
        With(query => query.Order = [.. Order, new(column, Descending: true)]);

    /// <summary>Reads at most this many rows.</summary>
    public Query Take(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return With(query => query.Limit = count);
    }

    /// <summary>Leaves out this many rows first.</summary>
    public Query Skip(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return With(query => query.Offset = count);
    }

    /// <summary>
    /// Leaves out rows whose <c>deleted_at</c> is set, unless a filter names that column. It changes nothing for a
    /// table without the column. Pass false to overrule a context's source defaults.
    /// </summary>
    public Query Live(bool onlyLive = true) => With(query => query.OnlyLive = onlyLive);

    /// <summary>Takes each part that this query leaves open from <paramref name="defaults"/>.</summary>
    internal Query Over(Query defaults) => With(query =>
    {
        query.Filters = Filters.Count > 0 ? Filters : defaults.Filters;
        query.Order = Order.Count > 0 ? Order : defaults.Order;
        query.Limit = Limit ?? defaults.Limit;
        query.OnlyLive = OnlyLive ?? defaults.OnlyLive;
    });

    private Query With(Action<Query> change)
    {
        var copy = (Query)MemberwiseClone();
        change(copy);
        return copy;
    }
}
