namespace LatticeSql.Agents.Storage;

/// <summary>
/// A table whose rows each fall due for one worker. While a row has a holder, its due time is the end of the lease,
/// so a dead worker's row simply falls due again.
/// </summary>
/// <param name="store">The store.</param>
/// <param name="table">It has <c>due_at</c> and <c>holder</c>.</param>
/// <param name="key">Its key.</param>
/// <param name="owner">The column that names the channel or connector which a worker must have.</param>
internal sealed class DueRows(RuntimeStore store, string table, string key, string owner)
{
    /// <summary>The row that is due next, with its key as <c>id</c>, or null.</summary>
    public async Task<Row?> NextAsync(IReadOnlyList<string> owners, CancellationToken cancellationToken) =>
        owners.Count == 0 ? null : await store.FirstAsync(
            $"""
            SELECT {key} AS id, due_at, holder FROM {table}
            WHERE due_at >= '' AND {owner} || '' IN ({string.Join(", ", owners.Select(_ => "?"))})
            ORDER BY due_at LIMIT 1
            """,
            owners,
            cancellationToken);

    // Never cancelled: a row that was taken and then dropped would wait for a whole lease.
    public Task<Hold?> TakeDueAsync(IReadOnlyList<string> owners) => store.WriteAsync(
        async () => await NextAsync(owners, default) is { } next && next.Get<DateTimeOffset>("due_at") <= store.Now
            ? await TakeAsync(next.Text("id"))
            : null,
        default);

    /// <summary>Takes a row from whoever holds it, in a turn of the store.</summary>
    public async Task<Hold> TakeAsync(string id)
    {
        var rows = store.Db.Table(table);
        var row = await rows.UpdateReturningAsync(id, new { holder = Stored.NewId(), due_at = store.LeaseEnd });
        return new Hold(store, table, key, row!) { Owner = row!.Text(owner) };
    }
}
