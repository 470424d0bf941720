using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Working;

/// <summary>The next times at which something is due without any commit to say so.</summary>
internal sealed record Agenda(DateTimeOffset? LeaseEnd, DateTimeOffset? Retry, DateTimeOffset? Firing, int Running)
{
    private const string Sql = $"""
        SELECT (SELECT min(lease_until) FROM {Tables.Run} WHERE holds >= '') AS lease_end,
          (SELECT min(retry_at) FROM {Tables.Task} WHERE status = 'retrying') AS retry,
          (SELECT min(next_at) FROM {Tables.Schedule} WHERE is_paused = 0 AND deleted_at IS NULL) AS firing,
          (SELECT count(*) FROM {Tables.Run} WHERE holds >= '') AS running
        """;

    public DateTimeOffset? Next => new[] { LeaseEnd, Retry, Firing }.Min();

    public static async Task<Agenda> ReadAsync(RuntimeStore store, CancellationToken cancellationToken)
    {
        var row = (await store.FirstAsync(Sql, null, cancellationToken))!;
        return new(
            row.Get<DateTimeOffset?>("lease_end"),
            row.Get<DateTimeOffset?>("retry"),
            row.Get<DateTimeOffset?>("firing"),
            row.Get<int>("running"));
    }

    /// <summary>Whether no run is under way anywhere, and no retry is near.</summary>
    public bool IsQuiet(DateTimeOffset now) => LeaseEnd is null && !(Retry <= now + Backoff.Longest);
}
