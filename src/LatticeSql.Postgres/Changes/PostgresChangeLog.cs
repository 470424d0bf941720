using LatticeSql.Changes;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Postgres.Schema;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Changes;

/// <summary>The log as <c>_lattice_changes</c>, where each entry has the id of its transaction.</summary>
internal sealed class PostgresChangeLog(SchemaReader schema, LatticeOptions options) : ChangeLog
{
    public const int Length = 100_000;

    private const string Format = "changes";
    private const int FormatVersion = 1;
    private const int ReadAtOnce = 1024;

    // With no replica identity, a publication of all tables would refuse the trimming, and with it a user's write.
    private const string CreateTables = """
        CREATE TABLE IF NOT EXISTS _lattice_changes (
          xid xid8 NOT NULL DEFAULT pg_current_xact_id(), at timestamptz NOT NULL DEFAULT now(),
          tbl text, before text[], after text[]);
        CREATE INDEX IF NOT EXISTS _lattice_changes_xid ON _lattice_changes (xid);
        ALTER TABLE _lattice_changes REPLICA IDENTITY FULL;
        CREATE TABLE IF NOT EXISTS _lattice_tracked (
          tbl text COLLATE "C", col text COLLATE "C", PRIMARY KEY (tbl, col));
        """;

    /// <summary>Writers queue up behind a wait for their table, so it is short where scanning will do.</summary>
    private static readonly TimeSpan LongestWaitForTables = TimeSpan.FromMilliseconds(250);

    public override async ValueTask<bool> ExistsAsync(Session session, CancellationToken cancellationToken) =>
        await HomeAsync(session, cancellationToken) is not null;

    public override async ValueTask<List<string>> GapsAsync(
        Session session, IReadOnlyList<TrackedTable> wanted, CancellationToken cancellationToken)
    {
        if (await HomeAsync(session, cancellationToken) is not { } home
            || !await IsSoundAsync(session, cancellationToken))
        {
            return [.. wanted.Select(table => table.Name)];
        }

        List<string> gaps = [];
        var registry = await new TrackedColumns(session, cancellationToken).ReadAsync();
        foreach (var table in wanted)
        {
            var isWhole = registry.TryGetValue(table.Name, out var columns)
                && table.Columns.All(columns.Contains)
                && await schema.DescribeAsync(session, table.Name, cancellationToken) is PostgresTable info
                && await new Triggers(home, info, columns).AreInPlaceAsync(session, cancellationToken);
            gaps.AddRange(isWhole ? [] : [table.Name]);
        }

        return gaps;
    }

    public override async ValueTask TrackAsync(
        Session session, IReadOnlyList<TrackedTable> wanted, CancellationToken cancellationToken)
    {
        await RefuseWithoutRightsAsync(session, wanted, cancellationToken);
        await session.LockAsync(Locks.Schema, cancellationToken);
        var patience = options.Tracking == Tracking.Auto ? LongestWaitForTables : options.BusyTimeout;
        await session.ExecuteAsync(new(Wire.LockTimeout(patience)), cancellationToken);
        await StoredFormat.EnsureAsync(session, schema, Format, FormatVersion, cancellationToken);
        if (await HomeAsync(session, cancellationToken) is not { } home)
        {
            await session.ExecuteScriptAsync(new(CreateTables), cancellationToken);
            home = (await HomeAsync(session, cancellationToken))!;
        }

        if (!await IsSoundAsync(session, cancellationToken))
        {
            const string Restart = "DELETE FROM _lattice_changes; INSERT INTO _lattice_changes DEFAULT VALUES;";
            await session.ExecuteScriptAsync(new(Restart + TrimFunction(home)), cancellationToken);
        }

        var registry = new TrackedColumns(session, cancellationToken);
        await registry.AddAsync(wanted);
        var due = (await registry.PruneAsync(schema))
            .ConvertAll(tracked => new Triggers(home, (PostgresTable)tracked.Table, tracked.Columns));
        await DropFunctionsAsync(session, home, due.Select(triggers => triggers.Name), cancellationToken);
        foreach (var triggers in due)
        {
            if (!await triggers.AreInPlaceAsync(session, cancellationToken))
            {
                await triggers.InstallAsync(session, cancellationToken);
            }
        }
    }

    // These triggers stand in no migration's way.
    public override ValueTask<int> LiftAsync(Session session, CancellationToken cancellationToken) => new(0);

    public override async ValueTask<int> RemoveAsync(Session session, CancellationToken cancellationToken)
    {
        await session.LockAsync(Locks.Schema, cancellationToken);
        await StoredFormat.CheckAsync(session, schema, Format, FormatVersion, cancellationToken);
        var current = await session.ScalarAsync(new("SELECT quote_ident(current_schema())"), cancellationToken);
        var home = await HomeAsync(session, cancellationToken) ?? (string)current!;
        var triggers = await DropFunctionsAsync(session, home, [], cancellationToken);
        await session.ExecuteScriptAsync(
            new("DROP FUNCTION IF EXISTS _lattice_trim; DROP TABLE IF EXISTS _lattice_changes, _lattice_tracked"),
            cancellationToken);
        await StoredFormat.RemoveAsync(session, schema, Format, cancellationToken);
        return triggers;
    }

    // The trigger makes the mark at the next row, since only it is sure to have the right to.
    public override async ValueTask<bool> TryMarkWholeAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        await session.ExecuteAsync(
            new($"SET LOCAL {Triggers.Counter(table)} = {Triggers.MostLogged}"), cancellationToken);
        return false;
    }

    public override async ValueTask<string> HeadAsync(Session session, CancellationToken cancellationToken) =>
        $"{await LogPosition.OfAsync(session, cancellationToken)}";

    public override async ValueTask ConfirmRowsAsync(Session session, CancellationToken cancellationToken)
    {
        // TRUNCATE and a rewrite show to snapshots that are older than they are, as an empty table.
        const string Emptied = """
            SELECT min(relname::text) FROM pg_class WHERE relfilenode <> 0 AND relfilenode <> pg_relation_filenode(oid)
              AND oid IN (SELECT tgrelid FROM pg_trigger WHERE tgname LIKE '\_lattice\_track\_%')
            """;
        if (await session.ScalarAsync(new(Emptied), cancellationToken) is string table)
        {
            throw new DatabaseException(
                DatabaseFailure.Conflict, $"'{table}' was replaced while it was read. Try again.");
        }
    }

    public override async ValueTask<bool> ReadAsync(
        Session session, string position, Action<LoggedChange> take, CancellationToken cancellationToken)
    {
        const string StillThere = """
            SELECT extract(epoch FROM at)::text FROM _lattice_changes WHERE xid = ? ORDER BY xid LIMIT 1
            """;
        const string Unseen = """
            SELECT tbl, before, after FROM (
              SELECT * FROM _lattice_changes WHERE xid = ANY (?) UNION ALL SELECT * FROM _lattice_changes WHERE xid > ?
            ) AS unseen ORDER BY xid
            """;
        if (LogPosition.Parse(position) is not { } seen
            || !seen.At.Equals(await session.ScalarAsync(new(StillThere, seen.Last), cancellationToken)))
        {
            return false;
        }

        var decoder = new EntryDecoder(session, schema, cancellationToken);
        using var entries = await session.OpenAsync(new(Unseen, ArrayText.Of(seen.Open), seen.Last), cancellationToken);
        while (await entries.ReadAsync(ReadAtOnce, cancellationToken) is { Count: > 0 } batch)
        {
            foreach (var entry in batch)
            {
                if (entry["tbl"] is not null && await decoder.ReadAsync(entry) is { } change)
                {
                    take(change);
                }
                else if (entry["tbl"] is not null || await MayHaveLostAsync(session, seen, entry, cancellationToken))
                {
                    return false;
                }
            }
        }

        return true;
    }

    // Only one transaction trims at a time, and none waits for its turn. Under a stricter isolation level, reading the
    // log would make the application's transactions clash.
    private static string TrimFunction(string home) => FormattableString.Invariant($"""
        CREATE OR REPLACE FUNCTION {home}._lattice_trim() RETURNS void LANGUAGE plpgsql AS {SqlName.Literal($"""
        DECLARE horizon xid8;
        BEGIN
          IF current_setting('transaction_isolation') <> 'read committed' THEN RETURN; END IF;
          SELECT xid INTO horizon FROM {home}._lattice_changes ORDER BY xid DESC OFFSET {Length} LIMIT 1;
          IF horizon IS NULL OR NOT pg_try_advisory_xact_lock({PostgresSession.LockNumber("trim")}) THEN RETURN; END IF;
          DELETE FROM {home}._lattice_changes WHERE xid < horizon;
          INSERT INTO {home}._lattice_changes (before) VALUES (ARRAY[horizon::text]);
        END
        """)}
        """);

    /// <summary>Whether the trimming that an entry tells of may have taken a late commit that was never read.</summary>
    private static async ValueTask<bool> MayHaveLostAsync(
        Session session, LogPosition seen, Row entry, CancellationToken cancellationToken)
    {
        var horizon = entry["before"] is string json ? long.Parse(ArrayText.Parse(json)[0]!, null) : long.MaxValue;
        var stillOpen = (await LogPosition.OfAsync(session, cancellationToken))!.Open;
        return seen.Open.Except(stillOpen).Any(ended => ended < horizon);
    }

    /// <summary>The schema of the log as SQL, or null if there is none.</summary>
    private static async ValueTask<string?> HomeAsync(Session session, CancellationToken cancellationToken)
    {
        const string Sql = """
            SELECT relnamespace::regnamespace::text FROM pg_class
            WHERE oid = to_regclass('_lattice_changes') AND to_regclass('_lattice_tracked') IS NOT NULL
            """;
        return (string?)await session.ScalarAsync(new(Sql), cancellationToken);
    }

    /// <returns>How many triggers went with them.</returns>
    private static async ValueTask<int> DropFunctionsAsync(
        Session session, string home, IEnumerable<string> kept, CancellationToken cancellationToken)
    {
        const string Sql = """
            SELECT p.oid::regprocedure::text AS name, (SELECT count(*) FROM pg_trigger WHERE tgfoid = p.oid) AS triggers
            FROM pg_proc p
            WHERE pronamespace = to_regnamespace(?) AND starts_with(proname, ?) AND proname <> ALL (?)
            """;
        var functions = await session.QueryAsync(
            new(Sql, home, Triggers.Prefix, ArrayText.Of(kept)), cancellationToken);
        foreach (var function in functions)
        {
            await session.ExecuteAsync(new($"DROP FUNCTION {function["name"]} CASCADE"), cancellationToken);
        }

        return functions.Sum(function => function.Get<int>("triggers"));
    }

    // Asked first, since a role that may only read comes here on every pass, and would fill the server's log.
    private async ValueTask RefuseWithoutRightsAsync(
        Session session, IReadOnlyList<TrackedTable> wanted, CancellationToken cancellationToken)
    {
        const string Sql = """
            SELECT NOT current_setting('transaction_read_only')::bool
              AND has_schema_privilege(current_schema(), 'CREATE')
              AND NOT EXISTS (SELECT FROM pg_class WHERE oid = ANY (?) AND NOT pg_has_role(relowner, 'USAGE'))
            """;
        List<string?> tables = [];
        foreach (var table in wanted)
        {
            tables.Add((await schema.DescribeAsync(session, table.Name, cancellationToken) as PostgresTable)?.Oid);
        }

        if (await session.ScalarAsync(new(Sql, ArrayText.Of(tables)), cancellationToken) is not 1L)
        {
            throw new DatabaseException(
                DatabaseFailure.ReadOnly, "The role does not own the tables. Run a sync once as one that does.");
        }
    }

    /// <summary>
    /// Whether the log can be followed from here. A standby's snapshots do not list the open transactions, and a dump
    /// from another server may bring ids that this one has yet to give.
    /// </summary>
    private async ValueTask<bool> IsSoundAsync(Session session, CancellationToken cancellationToken)
    {
        const string IsReadable = """
            SELECT NOT pg_is_in_recovery() AND bool_and(has_table_privilege(to_regclass(name), 'SELECT'))
            FROM unnest(ARRAY['_lattice_changes', '_lattice_tracked', '_lattice_formats']) name
            """;
        const string IsOfThisServer = """
            SELECT xid < pg_snapshot_xmax(pg_current_snapshot()) FROM _lattice_changes ORDER BY xid DESC LIMIT 1
            """;
        return await session.ScalarAsync(new(IsReadable), cancellationToken) is 1L
            && await StoredFormat.CheckAsync(session, schema, Format, FormatVersion, cancellationToken)
            && await session.ScalarAsync(new(IsOfThisServer), cancellationToken) is 1L;
    }
}
