using LatticeSql.Rendering.Text;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Sources;

/// <summary>The first rows of some set, and how many the whole set has.</summary>
internal sealed class RowSet(List<Row> rows, long total)
{
    public RowSet(List<Row> rows)
        : this(rows, rows.Count)
    {
    }

    /// <summary>Shared, so never added to.</summary>
    public static RowSet None { get; } = new([]);

    public List<Row> Rows => rows;

    public long Total { get; private set; } = total;

    /// <summary>Counts a row unless the set has reached its limit, and keeps it if it is among the first.</summary>
    public void Add(Row row, int keep, int? limit)
    {
        if (limit is null || Total < limit)
        {
            Total++;
            if (rows.Count < keep)
            {
                rows.Add(row);
            }
        }
    }
}

/// <summary>The database at the one moment that a pass renders.</summary>
internal sealed class Snapshot(Lattice lattice, Store store, Session session, CancellationToken cancellationToken)
{
    public const int ReadAtOnce = 256;

    public Lattice Lattice => lattice;

    public Curtain Curtain => store.Curtain;

    public CancellationToken CancellationToken => cancellationToken;

    public GeneratedAt GeneratedAt { get; } = new(store.Definitions.Options.Clock);

    /// <summary>All rows of a table that match, in order.</summary>
    public ValueTask<RowCursor> OpenAsync(TableModel table, Query query) =>
        OpenAsync(table, new QuerySql(store.Database, table).Where(query).OrderBy(query.Order));

    /// <summary>The same, within the query's limit and offset.</summary>
    public ValueTask<RowCursor> OpenPageAsync(TableModel table, Query query) => OpenAsync(
        table, new QuerySql(store.Database, table).Where(query).OrderBy(query.Order).Page(query.Limit, query.Offset));

    public ValueTask<List<Row>> QueryAsync(Command command) =>
        session.QueryAsync(command with { Veil = Curtain.Veil }, cancellationToken);

    public async ValueTask<long> CountAsync(TableModel table, Query query)
    {
        var count = QuerySql.Counting(store.Database, table, query);
        return (long)(await session.ScalarAsync(Veiled(table, count), cancellationToken))!;
    }

    /// <summary>
    /// The rows that tie to each of some keys, with one query. Each key's rows are in the query's order.
    /// </summary>
    /// <param name="tie">The table and column to look in.</param>
    /// <param name="keys">Keys as <see cref="Tie.KeyOf"/> gives them.</param>
    /// <param name="query">Filters, order, and a limit for each key.</param>
    /// <param name="keep">How many of each key's rows are needed; the rest are only counted.</param>
    /// <param name="ranks">If given, receives each row's place in the order, which equal rows share.</param>
    public async ValueTask<Dictionary<string, RowSet>> TiedToAsync(
        Tie tie, IEnumerable<string> keys, Query query, int keep = int.MaxValue, Dictionary<Row, int>? ranks = null)
    {
        var sets = new Dictionary<string, RowSet>();
        foreach (var key in keys)
        {
            sets.TryAdd(key, new RowSet([]));
        }

        if (tie.ValuesFor(sets.Keys) is not { Count: > 0 } values)
        {
            return sets;
        }

        var order = ranks is null ? OrderWithin(tie, query) : query.Order;
        var sql = new QuerySql(store.Database, tie.Table).WhereIn(tie.Column, values, tie.IgnoresCase).Where(query);
        using var cursor = await OpenAsync(tie.Table, sql.OrderBy(order));
        Row? previous = null;
        while (await cursor.ReadAsync(ReadAtOnce, cancellationToken) is { Count: > 0 } rows)
        {
            foreach (var row in rows)
            {
                sets.GetValueOrDefault(tie.KeyOf(row))?.Add(row, keep, query.Limit);
                ranks?.Add(
                    row, previous is not null && SortAlike(tie.Table, order, previous, row)
                        ? ranks[previous]
                        : ranks.Count);
                previous = row;
            }
        }

        return sets;
    }

    /// <summary>The spellings of one column in the rows that tie to some spellings, and perhaps a few more.</summary>
    /// <returns>Null if there are more than <paramref name="most"/>.</returns>
    public async ValueTask<HashSet<string>?> FollowAsync(
        Tie tie, IEnumerable<string> spellings, string column, int most)
    {
        HashSet<string> found = [];
        if (tie.ValuesFor(spellings) is not { Count: > 0 } values)
        {
            return found;
        }

        var sql = new QuerySql(store.Database, tie.Table, $"SELECT {tie.Table.Qualify(column)}");
        using var cursor = await OpenAsync(tie.Table, sql.WhereIn(tie.Column, values, tie.IgnoresCase));
        while (found.Count <= most && await cursor.ReadAsync(ReadAtOnce, cancellationToken) is { Count: > 0 } rows)
        {
            rows.ForEach(row => found.Add(Tie.Spell(row.Cells[0])));
        }

        return found.Count <= most ? found : null;
    }

    private static bool SortAlike(TableModel table, IReadOnlyList<Ordering> order, Row left, Row right) =>
        order.Select(ordering => table.Column(ordering.Column))
            .Select(column => new Tie(table, column, column.IgnoresCase))
            .All(tie => tie.KeyOf(left) == tie.KeyOf(right));

    private static List<Ordering> OrderWithin(Tie tie, Query query)
    {
        // Sorting by the tying column first lets its index give the order, as long as tied values sort together.
        var sortsTogether = tie is { IgnoresCase: false, Column.Affinity: not Affinity.None };
        return sortsTogether ? [new(tie.Column.Name, Descending: false), .. query.Order] : [.. query.Order];
    }

    private ValueTask<RowCursor> OpenAsync(TableModel table, QuerySql sql) =>
        session.OpenAsync(Veiled(table, sql), cancellationToken);

    // A view could show another table's hidden columns.
    private Command Veiled(TableModel table, QuerySql sql) =>
        table.Info.Kind == TableKind.Table ? sql.ToCommand() : sql.ToCommand() with { Veil = Curtain.Veil };
}
