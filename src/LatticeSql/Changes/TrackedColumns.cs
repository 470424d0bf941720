using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Changes;

/// <summary>
/// <c>_lattice_tracked</c>: the columns that any reader has asked the log to hold. A table is registered by a row with
/// an empty column name, so that it can be tracked with no columns.
/// </summary>
internal sealed class TrackedColumns(Session session, CancellationToken cancellationToken)
{
    /// <summary>Each table's columns, in the order in which the log has their values.</summary>
    public async ValueTask<Dictionary<string, List<string>>> ReadAsync()
    {
        var rows = await session.QueryAsync(new("SELECT * FROM _lattice_tracked ORDER BY tbl, col"), cancellationToken);
        return rows.GroupBy(row => row.Text("tbl")).ToDictionary(
            table => table.Key, table => table.Select(row => row.Text("col")).Where(name => name != "").ToList());
    }

    public async ValueTask AddAsync(IReadOnlyList<TrackedTable> wanted)
    {
        foreach (var table in wanted)
        {
            foreach (var column in table.Columns.Append(""))
            {
                await RunAsync("INSERT INTO _lattice_tracked VALUES (?, ?) ON CONFLICT DO NOTHING", table.Name, column);
            }
        }
    }

    /// <summary>Forgets the tables and columns that are gone, and gives the rest.</summary>
    public async ValueTask<List<(TableInfo Table, List<string> Columns)>> PruneAsync(SchemaReader schema)
    {
        List<(TableInfo, List<string>)> left = [];
        foreach (var (name, columns) in await ReadAsync())
        {
            var table = await schema.DescribeAsync(session, name, cancellationToken);
            if (table is not { Kind: TableKind.Table } || table.Name != name)
            {
                await RunAsync("DELETE FROM _lattice_tracked WHERE tbl = ?", name);
                continue;
            }

            foreach (var gone in columns.FindAll(column => table.Find(column)?.Name != column))
            {
                columns.Remove(gone);
                await RunAsync("DELETE FROM _lattice_tracked WHERE tbl = ? AND col = ?", name, gone);
            }

            left.Add((table, columns));
        }

        return left;
    }

    private ValueTask<long> RunAsync(string sql, params object?[] arguments) =>
        session.ExecuteAsync(new(sql, arguments), cancellationToken);
}
