using LatticeSql.History;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writeback.Entries;
using LatticeSql.Writeback.Policy;

namespace LatticeSql;

/// <summary>Every change by an agent, and the application's own to the tables that ask for a history.</summary>
public sealed class WriteHistory
{
    private readonly Lattice _lattice;

    internal WriteHistory(Lattice lattice) => _lattice = lattice;

    /// <summary>The changes, newest first.</summary>
    /// <param name="table">Only those of this table.</param>
    /// <param name="key">Only those of this row of it, named as a write's target is.</param>
    /// <param name="limit">No more than this many.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public async Task<IReadOnlyList<HistoryEntry>> ListAsync(
        string? table = null, string? key = null, int? limit = null, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(limit ?? 0, nameof(limit));
        if (key is not null)
        {
            ArgumentNullException.ThrowIfNull(table);
        }

        var store = _lattice.Store;
        var model = table is null ? null : await store.Catalog.GetAsync(table, cancellationToken);
        var query = Query.All.OrderByDescending("id").Take(limit ?? int.MaxValue);
        query = model is null ? query : query.Where(Filter.Eq("tbl", model.Name));
        query = key is null ? query : query.Where(Filter.Eq("key", TableModel.Describe(ColumnValues.Key(model!, key))));
        return await ReadAsync(store, query, cancellationToken);
    }

    /// <summary>The entries that agents wrote in files and that were refused, newest first.</summary>
    /// <param name="limit">No more than this many.</param>
    /// <param name="before">Only those with a lower number, for the next page.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public Task<IReadOnlyList<RejectedEntry>> RejectedAsync(
        int limit = 50, long? before = null, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(limit);
        var store = _lattice.Store;
        return store.Transactions.ReadAsync<IReadOnlyList<RejectedEntry>>(
            async session => await Ledger.Tables.ExistAsync(session, store.Database.Schema, cancellationToken)
                ? await new Ledger(session, cancellationToken).RejectedAsync(limit, before ?? long.MaxValue)
                : [],
            cancellationToken);
    }

    /// <summary>Puts a row back as it was before a change. That is a change too, and is returned.</summary>
    /// <exception cref="LatticeException">The row has moved on since, or the change is undone already.</exception>
    public Task<HistoryEntry> UndoAsync(long id, CancellationToken cancellationToken = default)
    {
        var store = _lattice.Store;
        return store.Transactions.WriteAsync(
            async session =>
            {
                var undo = await new Undoing(store, session, id, cancellationToken).RunAsync();
                return (await ReadAsync(store, Query.All.Where(Filter.Eq("id", undo)), cancellationToken))[0];
            },
            cancellationToken);
    }

    /// <summary>Forgets the changes that are older than an age, and returns how many.</summary>
    public async Task<long> TrimAsync(TimeSpan age, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(age, TimeSpan.Zero);
        return await TrimAsync(_lattice.Store, age, cancellationToken);
    }

    internal static async Task<long> TrimAsync(Store store, TimeSpan age, CancellationToken cancellationToken)
    {
        var now = store.Definitions.Options.Clock.GetUtcNow();
        var cutoff = ValueText.Timestamp(age < now - DateTimeOffset.MinValue ? now - age : DateTimeOffset.MinValue);

        // Entries are in order of time, so the oldest tells whether the write lock is needed.
        var oldest = await store.Transactions.ReadAsync(
            async session => await Historian.Tables.ExistAsync(session, store.Database.Schema, cancellationToken)
                ? await session.ScalarAsync(
                    new($"SELECT at FROM {Historian.Table} ORDER BY id LIMIT 1"), cancellationToken)
                : null,
            cancellationToken);
        return oldest is string at && string.CompareOrdinal(at, cutoff) <= 0
            ? await store.Transactions.WriteAsync(
                session => session.ExecuteAsync(
                    new($"DELETE FROM {Historian.Table} WHERE at <= ?", cutoff), cancellationToken).AsTask(),
                cancellationToken)
            : 0;
    }

    internal static Task<List<HistoryEntry>> ReadAsync(Store store, Query query, CancellationToken cancellationToken) =>
        store.Transactions.ReadAsync(
            async session =>
            {
                List<HistoryEntry> entries = [];
                if (!await Historian.Tables.ExistAsync(session, store.Database.Schema, cancellationToken))
                {
                    return entries;
                }

                var history = await store.Catalog.GetAsync(Historian.Table, cancellationToken);
                var existing = await store.Database.Schema.TablesAsync(session, cancellationToken);
                Dictionary<string, TableModel?> tables = [];
                var select = store.Reader.Select(history, query) with { Veil = null };
                foreach (var stored in await session.QueryAsync(select, cancellationToken))
                {
                    var name = stored.Text("tbl");
                    if (!tables.TryGetValue(name, out var table))
                    {
                        tables[name] = table = existing.Contains(name, SqlName.Comparer)
                            ? await store.Catalog.ReloadAsync(name, cancellationToken)
                            : null;
                    }

                    entries.Add(Show(store.Curtain, stored, table));
                }

                return entries;
            },
            cancellationToken);

    // Of a table or column that is gone, nobody can say any more whether it was hidden.
    private static HistoryEntry Show(Curtain curtain, Row stored, TableModel? table)
    {
        if (table is null)
        {
            return new HistoryEntry(stored, key: "", before: null, after: null);
        }

        var (before, after) = (RowImage.Read(stored["before"]), RowImage.Read(stored["after"]));
        return new HistoryEntry(stored, table.Show(table.KeyOf((after ?? before)!)), Visible(before), Visible(after));

        Row? Visible(Row? image) => image?.Without((column, _) => table.Info.Find(column) is null) is { } row
            ? curtain.ShowOpaque(curtain.Show(table, row, decrypt: false), decrypt: false)
            : null;
    }
}
