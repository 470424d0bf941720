using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>Loads many rows into one table, and writes only those that differ. Run it in a transaction.</summary>
internal sealed class Loader(Store store, Session session, string table, CancellationToken cancellationToken)
{
    /// <summary>A handful of new rows is not worth rendering all that shows the table.</summary>
    private const int MostLoggedOneByOne = 100;

    private InsertMode _mode = InsertMode.Plain;
    private long _inserted;
    private long _updated;
    private long _unchanged;

    public async Task<LoadCounts> LoadAsync(IEnumerable<Row> rows, IReadOnlyList<string> key)
    {
        store.Transactions.Consume(rows);
        await session.LockAsync(Locks.NewRowsOf(table), cancellationToken);
        var model = await store.Catalog.ReloadAsync(table, cancellationToken);
        var known = key.Count == 0 ? null : await KeysAsync(model, [.. key.Select(name => model.Column(name).Name)]);
        var (shape, draft) = (default(RowShape), default(Draft));
        foreach (var row in rows)
        {
            // The write lock keeps the table as it is, so rows of one shape need only one look at it.
            draft = row.Shape == shape
                ? new Draft(draft.Columns, draft.Columns.Clean(row))
                : await store.Writer.DraftAsync(table, row, cancellationToken);
            shape = row.Shape;
            if (known is not null && await known.FindAsync(draft.Values) is { } existing)
            {
                await UpdateAsync(draft, existing);
            }
            else if (await store.Writer.InsertAsync(draft, _mode, cancellationToken) is not null
                && ++_inserted == MostLoggedOneByOne
                && await store.Database.Changes.TryMarkWholeAsync(session, model.Name, cancellationToken))
            {
                _mode = InsertMode.Untracked;
            }
        }

        return new LoadCounts(_inserted, _updated, _unchanged);
    }

    private async Task<ExistingRows?> KeysAsync(TableModel model, string[] key) =>
        await session.ScalarAsync(new($"SELECT 1 FROM {model.Quoted} LIMIT 1"), cancellationToken) is null
            ? null
            : await ExistingRows.OpenAsync(store, model, key, cancellationToken);

    private async ValueTask UpdateAsync(Draft draft, Row existing)
    {
        // Other rows may point at the key, so it stays even where the rows are matched by other columns.
        var values = draft.Values.Without((column, _) => draft.Table.Key.IndexOf(column) >= 0);
        if (existing.Holds(values))
        {
            _unchanged++;
            return;
        }

        draft = await store.Writer.DraftAsync(table, values, cancellationToken);
        await store.Writer.UpdateAsync(draft, draft.Table.KeyFrom(existing), cancellationToken);
        _updated++;
    }
}
