using System.Runtime.CompilerServices;
using LatticeSql.Schema;

namespace LatticeSql.Storage;

/// <summary>Reads rows for the application, or for a render's callback, which gets only what a file may show.</summary>
internal sealed class Reader(Transactions transactions, Catalog catalog, Curtain curtain)
{
    private const int StreamedAtOnce = 256;

    public async ValueTask<Row?> GetAsync(TableModel table, Row key, CancellationToken cancellationToken) =>
        await QueryAsync(table, table.SelectByKey(key), cancellationToken) is [var row, ..]
            ? row
            : null;

    /// <summary>The table, read anew if the query needs a column that it did not have.</summary>
    public async ValueTask<TableModel> TableAsync(string name, Query query, CancellationToken cancellationToken)
    {
        var table = await catalog.GetAsync(name, cancellationToken);
        var suffices = query.Filters.All(filter => table.Has(filter.Column))
            && query.Order.All(by => table.Has(by.Column))
            && (query.OnlyLive != true || table.DeletedAt is not null);
        return suffices ? table : await catalog.ReloadAsync(name, cancellationToken);
    }

    public Command Select(TableModel table, Query query)
    {
        var sql = new QuerySql(transactions.Database, table).Where(query).OrderBy(query.Order);
        var command = sql.Page(query.Limit, query.Offset).ToCommand();

        // The history's rows hold hidden values, for undoing, and are shown only through the history's own calls.
        return table.Name == History.Historian.Table ? command with { Veil = curtain.Veil } : command;
    }

    public async ValueTask<long> CountAsync(TableModel table, Query query, CancellationToken cancellationToken)
    {
        var command = QuerySql.Counting(transactions.Database, table, query).ToCommand();
        using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
        return (long)(await lease.Session.ScalarAsync(command, cancellationToken))!;
    }

    /// <param name="table">The table that the command selects from, or null for raw SQL.</param>
    /// <param name="command">The statement.</param>
    /// <param name="cancellationToken">Interrupts it.</param>
    public async ValueTask<List<Row>> QueryAsync(
        TableModel? table, Command command, CancellationToken cancellationToken)
    {
        var isRendering = transactions.IsRendering;
        if (isRendering && table?.Info.Kind != TableKind.Table)
        {
            command = command with { Veil = curtain.Veil };
        }

        List<Row> rows;
        using (var lease = await transactions.RentAsync(forWriting: false, cancellationToken))
        {
            rows = await lease.Session.QueryAsync(command, cancellationToken);
        }

        // A column that another process has added may be encrypted too.
        if (table is { Encrypted.Count: > 0 } && rows is [var first, ..]
            && first.Shape.Signature != table.Shape.Signature)
        {
            table = await catalog.ReloadAsync(table.Name, cancellationToken);
        }

        for (var i = 0; i < rows.Count; i++)
        {
            rows[i] = !isRendering ? Reveal(table, rows[i])
                : table is null ? curtain.ShowOpaque(rows[i], curtain.DecryptsForCallback)
                : curtain.Show(table, rows[i], curtain.DecryptsForCallback);
        }

        return rows;
    }

    public async IAsyncEnumerable<Row> StreamAsync(
        TableModel? table, Command command, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        // Holding the only session between rows would block whatever the caller does with them.
        if (transactions.IsInside || transactions.Database.HasOneSession)
        {
            foreach (var row in await QueryAsync(table, command, cancellationToken))
            {
                cancellationToken.ThrowIfCancellationRequested();
                yield return row;
            }

            yield break;
        }

        using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
        using var cursor = await lease.Session.OpenAsync(command, cancellationToken);
        while (await cursor.ReadAsync(StreamedAtOnce, cancellationToken) is { Count: > 0 } rows)
        {
            foreach (var row in rows)
            {
                cancellationToken.ThrowIfCancellationRequested();
                yield return Reveal(table, row);
            }
        }
    }

    private Row Reveal(TableModel? table, Row row) => table is null ? row : curtain.Reveal(table, row);
}
