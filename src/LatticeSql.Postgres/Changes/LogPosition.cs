using System.Globalization;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Changes;

/// <summary>
/// What a reader has seen of the log: all of every transaction up to one, but for those that were still open. Ids are
/// given when a transaction starts writing and not when it commits, so a lower one may yet appear.
/// </summary>
/// <param name="Last">The highest transaction of which it saw an entry.</param>
/// <param name="At">When that one began, which tells another history with the same numbers apart.</param>
/// <param name="Open">The lower ones that had not ended.</param>
internal sealed record LogPosition(long Last, string At, long[] Open)
{
    public static LogPosition? Parse(string text)
    {
        var parts = text.Split(' ');
        var ids = parts.Where((_, i) => i != 1)
            .Select(part => long.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out var id) ? id : -1)
            .ToArray();
        return parts.Length < 2 || ids.Contains(-1) ? null : new LogPosition(ids[0], parts[1], ids[1..]);
    }

    /// <summary>The position of a snapshot, or null if the log is empty.</summary>
    public static async ValueTask<LogPosition?> OfAsync(Session session, CancellationToken cancellationToken)
    {
        const string Sql = """
            SELECT concat_ws(' ', xid, extract(epoch FROM at),
              (SELECT string_agg(open::text, ' ') FROM pg_snapshot_xip(pg_current_snapshot()) open WHERE open < xid))
            FROM _lattice_changes ORDER BY xid DESC LIMIT 1
            """;
        return await session.ScalarAsync(new(Sql), cancellationToken) is string text ? Parse(text) : null;
    }

    public override string ToString() => string.Join(' ', Open.Select(id => $"{id}").Prepend(At).Prepend($"{Last}"));
}
