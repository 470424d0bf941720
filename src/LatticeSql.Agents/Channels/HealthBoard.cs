using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Channels;

/// <summary>What each listener last said of itself. A report that is not renewed lapses.</summary>
internal sealed class HealthBoard(RuntimeStore store)
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(20);

    private Table<Row> Rows => store.Db.Table(Tables.Listener);

    private DateTimeOffset Lapsed => store.Now - (3 * Heartbeat);

    public Task WriteAsync(string listener, ServiceHealth health) => store.WriteAsync(
        async () =>
        {
            await store.Db.ExecuteAsync($"DELETE FROM {Tables.Listener} WHERE reported_at < ?", Lapsed);
            await Rows.UpsertAsync(new
            {
                id = listener,
                channel = health.Name,
                is_healthy = health.Status == HealthState.Healthy,
                detail = health.Detail,
                reported_at = store.Now,
            });
        },
        CancellationToken.None);

    public Task EraseAsync(string listener) => store.WriteAsync(() => Rows.DeleteAsync(listener), default);

    /// <summary>A channel is healthy if any worker hears it.</summary>
    public async Task<IReadOnlyList<ServiceHealth>> ReadAsync(
        IEnumerable<string> known, CancellationToken cancellationToken)
    {
        var reports = await store.Db.QueryAsync(
            $"SELECT * FROM {Tables.Listener} WHERE reported_at >= ? ORDER BY is_healthy DESC, reported_at DESC",
            Lapsed,
            cancellationToken);
        return
        [
            .. reports
                .Select(row => new ServiceHealth(
                    row.Text("channel"),
                    row.Get<bool>("is_healthy") ? HealthState.Healthy : HealthState.Failing,
                    row.Text("detail")))
                .Concat(known.Select(name => new ServiceHealth(name, HealthState.Unknown, "No worker listens.")))
                .DistinctBy(health => health.Name)
                .OrderBy(health => health.Name, StringComparer.Ordinal),
        ];
    }
}
