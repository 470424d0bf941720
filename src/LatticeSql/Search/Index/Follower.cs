using LatticeSql.Changes;
using LatticeSql.Search.Ranking;
using LatticeSql.Storage;

namespace LatticeSql.Search.Index;

/// <summary>Keeps one table's part of the index in step with the change log. It needs no model to do so.</summary>
internal sealed class Follower(Store store, string name)
{
    private const int RowsAtOnce = 512;

    private readonly ChangeStream _changes = new(store, [name], null);
    private Sighting? _bound;
    private long? _indexedVersion;

    /// <summary>Use it only within a transaction of the index.</summary>
    public VectorCache Vectors { get; } = new();

    /// <summary>The table as it is at a version of the database.</summary>
    public async ValueTask<SearchedTable> BindAsync(long version, CancellationToken cancellationToken)
    {
        if (_bound is { } bound && bound.Version == version)
        {
            return bound.Table;
        }

        var model = await store.Catalog.ReloadAsync(name, cancellationToken);
        var table = _bound?.Table is { } known && known.Table == model ? known : new SearchedTable(store, model);
        _bound = new Sighting(version, table);
        return table;
    }

    /// <param name="table">What <see cref="BindAsync"/> gave.</param>
    /// <param name="version">Taken before, so that a commit in between counts as new.</param>
    /// <param name="progress">Told of a pass over the whole table.</param>
    /// <param name="cancellationToken">Leaves the index as it was.</param>
    public async ValueTask CatchUpAsync(
        SearchedTable table, long version, IProgress<TableProgress>? progress, CancellationToken cancellationToken)
    {
        if (_indexedVersion != version)
        {
            await store.Database.SearchIndex.WriteAsync(UpdateAsync, cancellationToken);
            _indexedVersion = version;
        }

        // The rows are read after the log. What changes in between is in the next batch, and is read again.
        async Task<bool> UpdateAsync(IndexParts parts)
        {
            var index = await parts.FindAsync(table) ?? await parts.ResetAsync(table);
            if (await _changes.NextAsync(index.Cursor, cancellationToken) is { } batch)
            {
                await store.Transactions.ReadAsync(
                    session => batch.IsReset || batch.Changes.Any(change => change.Key is null)
                        ? ScanAsync(session, table, index, progress, cancellationToken)
                        : ApplyAsync(session, table, index, batch, cancellationToken),
                    cancellationToken);
            }

            await index.SaveAsync(_changes.Cursor!);
            return true;
        }
    }

    private static async Task<int> ApplyAsync(
        Session session, SearchedTable table, TableIndex index, ChangeBatch batch, CancellationToken cancellationToken)
    {
        var select = table.SelectOne([]);
        List<IndexedRow> changed = [];
        List<string> removed = [];
        foreach (var (_, key) in batch.Changes)
        {
            // A key that ignores case finds its row under a spelling that the row no longer has.
            var row = (await session.QueryAsync(select(key!), cancellationToken))
                .Find(row => table.KeyOf(row) == table.KeyOf(key!));
            if (row is not null)
            {
                changed.Add(new IndexedRow(table.KeyOf(row)!, table.TextOf(table.Show(row))));
            }
            else if (table.KeyOf(key!) is { } gone)
            {
                removed.Add(gone);
            }
        }

        await index.RemoveAsync(removed);
        await index.PutAsync(changed, table);
        return batch.Changes.Count;
    }

    private async Task<int> ScanAsync(
        Session session,
        SearchedTable table,
        TableIndex index,
        IProgress<TableProgress>? progress,
        CancellationToken cancellationToken)
    {
        var total = progress is null
            ? 0
            : (int)await store.Reader.CountAsync(table.Table, Query.All.Live(), cancellationToken);
        HashSet<long> live = [];
        using var cursor = await session.OpenAsync(table.SelectAll(), cancellationToken);
        for (var done = 0; await cursor.ReadAsync(RowsAtOnce, cancellationToken) is { Count: > 0 } rows;)
        {
            var keyed =
                from row in rows
                let key = table.KeyOf(row)
                where key is not null
                select new IndexedRow(key, table.TextOf(table.Show(row)));
            live.UnionWith(await index.PutAsync([.. keyed], table));
            progress?.Report(new TableProgress(table.Name, done += rows.Count, total));
        }

        await index.RemoveAllButAsync(live);
        return live.Count;
    }

    private sealed record Sighting(long Version, SearchedTable Table);
}
