using System.Globalization;
using LatticeSql.Changes;
using LatticeSql.Schema;

namespace LatticeSql.Storage.Sqlite;

/// <summary>
/// The log as two tables: <c>_lattice_changes</c>, and <c>_lattice_tracked</c> with the columns that any reader has
/// asked for. A position is an entry's number and its random nonce, which tells a restored backup's history apart.
/// </summary>
internal sealed class SqliteChangeLog(SchemaReader schema) : ChangeLog
{
    public const int Length = 100_000;

    private const string Format = "changes";
    private const int FormatVersion = 1;
    private const int ReadAtOnce = 1024;
    private const string TrimTrigger = SqliteTriggers.Prefix + "trim";

    private const string CreateTables = """
        CREATE TABLE IF NOT EXISTS _lattice_changes (
          seq INTEGER PRIMARY KEY, tbl TEXT, before TEXT, after TEXT, nonce INTEGER DEFAULT (random() % 2147483648));
        CREATE TABLE IF NOT EXISTS _lattice_tracked (tbl TEXT, col TEXT, PRIMARY KEY (tbl, col)) WITHOUT ROWID;
        INSERT INTO _lattice_changes (tbl) SELECT NULL WHERE NOT EXISTS (SELECT 1 FROM _lattice_changes);
        """;

    private static readonly string TrimSql =
        $"CREATE TRIGGER {TrimTrigger} AFTER INSERT ON _lattice_changes WHEN NEW.seq % 1024 = 0 " +
        $"BEGIN DELETE FROM _lattice_changes WHERE seq <= NEW.seq - {Length}; END";

    public override async ValueTask<bool> ExistsAsync(Session session, CancellationToken cancellationToken)
    {
        var tables = await session.ScalarAsync(
            new("SELECT count(*) FROM sqlite_master WHERE name IN ('_lattice_changes', '_lattice_tracked')"),
            cancellationToken);
        return tables is 2L;
    }

    public override async ValueTask<List<string>> GapsAsync(
        Session session, IReadOnlyList<TrackedTable> wanted, CancellationToken cancellationToken)
    {
        await StoredFormat.CheckAsync(session, schema, Format, FormatVersion, cancellationToken);
        var hasHead = await ExistsAsync(session, cancellationToken)
            && await HeadAsync(session, cancellationToken) != "";
        var registry = hasHead ? await new TrackedColumns(session, cancellationToken).ReadAsync() : [];
        var triggers = await TriggersAsync(session, cancellationToken);
        List<string> gaps = [];
        foreach (var table in wanted)
        {
            var isWhole = registry.TryGetValue(table.Name, out var columns)
                && table.Columns.All(columns.Contains)
                && await schema.DescribeAsync(session, table.Name, cancellationToken) is { } info
                && SqliteTriggers.For(info, await schema.IndexesAsync(session, info.Name, cancellationToken), columns)
                    .All(trigger => triggers.GetValueOrDefault(trigger.Key) == trigger.Value);
            if (!isWhole)
            {
                gaps.Add(table.Name);
            }
        }

        return gaps;
    }

    public override async ValueTask TrackAsync(
        Session session, IReadOnlyList<TrackedTable> wanted, CancellationToken cancellationToken)
    {
        await StoredFormat.EnsureAsync(session, schema, Format, FormatVersion, cancellationToken);
        await session.ExecuteScriptAsync(new(CreateTables), cancellationToken);
        await new TrackedColumns(session, cancellationToken).AddAsync(wanted);
        var due = await DueTriggersAsync(session, cancellationToken);
        foreach (var (name, sql) in await TriggersAsync(session, cancellationToken))
        {
            if (due.GetValueOrDefault(name) == sql)
            {
                due.Remove(name);
            }
            else
            {
                await session.ExecuteAsync(new($"DROP TRIGGER {SqlName.Quote(name)}"), cancellationToken);
            }
        }

        await session.ExecuteScriptAsync(new(string.Join(";\n", due.Values)), cancellationToken);
    }

    public override async ValueTask<int> LiftAsync(Session session, CancellationToken cancellationToken)
    {
        await StoredFormat.CheckAsync(session, schema, Format, FormatVersion, cancellationToken);
        var triggers = await TriggersAsync(session, cancellationToken);
        var drops = triggers.Keys.Select(name => $"DROP TRIGGER {SqlName.Quote(name)};");
        await session.ExecuteScriptAsync(new(string.Concat(drops)), cancellationToken);
        return triggers.Count;
    }

    public override async ValueTask<int> RemoveAsync(Session session, CancellationToken cancellationToken)
    {
        var triggers = await LiftAsync(session, cancellationToken);
        await session.ExecuteScriptAsync(
            new("DROP TABLE IF EXISTS _lattice_changes; DROP TABLE IF EXISTS _lattice_tracked"), cancellationToken);
        await StoredFormat.RemoveAsync(session, schema, Format, cancellationToken);
        return triggers;
    }

    public override async ValueTask<bool> TryMarkWholeAsync(
        Session session, string table, CancellationToken cancellationToken)
    {
        // SQLite can only switch all triggers off, so the user must have none here, and no REPLACE that could cascade.
        var objects = await session.QueryAsync(
            new(
                "SELECT type, name, sql FROM sqlite_master WHERE tbl_name = ? COLLATE NOCASE",
                table), cancellationToken);
        var triggers = objects.FindAll(entry => entry["type"] is "trigger");
        var canBypass = triggers.Count > 0
            && triggers.TrueForAll(trigger => IsOurs(trigger.Text("name")))
            && !objects.Exists(entry => entry["type"] is "table" && SqlLexer.HasWords(entry.Text("sql"), "REPLACE"));
        if (canBypass)
        {
            await session.ExecuteAsync(new("INSERT INTO _lattice_changes (tbl) VALUES (?)", table), cancellationToken);
        }

        return canBypass;
    }

    public override async ValueTask<string> HeadAsync(Session session, CancellationToken cancellationToken)
    {
        var head = await session.ScalarAsync(
            new("SELECT seq || ':' || nonce FROM _lattice_changes ORDER BY seq DESC LIMIT 1"), cancellationToken);
        return ValueText.Of(head);
    }

    public override async ValueTask<bool> ReadAsync(
        Session session, string position, Action<LoggedChange> take, CancellationToken cancellationToken)
    {
        await StoredFormat.CheckAsync(session, schema, Format, FormatVersion, cancellationToken);
        if (!long.TryParse(position.Split(':')[0], CultureInfo.InvariantCulture, out var seq))
        {
            return false;
        }

        var there = await session.ScalarAsync(
            new("SELECT seq || ':' || nonce FROM _lattice_changes WHERE seq = ?", seq), cancellationToken);
        if (!position.Equals(there))
        {
            return false;
        }

        var shapes = (await new TrackedColumns(session, cancellationToken).ReadAsync())
            .ToDictionary(table => table.Key, table => new RowShape([.. table.Value]));
        using var entries = await session.OpenAsync(
            new("SELECT tbl, before, after FROM _lattice_changes WHERE seq > ? ORDER BY seq", seq), cancellationToken);
        while (await entries.ReadAsync(ReadAtOnce, cancellationToken) is { Count: > 0 } batch)
        {
            foreach (var entry in batch)
            {
                if (entry.Cells[0] is not string table || !shapes.TryGetValue(table, out var shape))
                {
                    return false;
                }

                take(TryRead(entry.Cells[1], shape, out var before) && TryRead(entry.Cells[2], shape, out var after)
                    ? new LoggedChange(table, before, after)
                    : new LoggedChange(table, null, null));
            }
        }

        return true;
    }

    private static bool IsOurs(string trigger) => trigger.StartsWith(SqliteTriggers.Prefix, StringComparison.Ordinal);

    private static bool TryRead(object? logged, RowShape shape, out Row? row)
    {
        row = logged is string text && SqliteLiterals.Parse(text) is { } values && values.Count == shape.Names.Length
            ? new Row(shape, [.. values])
            : null;
        return logged is null || row is not null;
    }

    private static async ValueTask<Dictionary<string, string>> TriggersAsync(
        Session session, CancellationToken cancellationToken)
    {
        var rows = await session.QueryAsync(
            new("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"), cancellationToken);
        return rows.Where(row => IsOurs(row.Text("name")))
            .ToDictionary(row => row.Text("name"), row => row.Text("sql"));
    }

    /// <summary>
    /// The triggers that the registry calls for, once it has lost the tables and columns that are gone.
    /// </summary>
    private async ValueTask<Dictionary<string, string>> DueTriggersAsync(
        Session session, CancellationToken cancellationToken)
    {
        var due = new Dictionary<string, string> { [TrimTrigger] = TrimSql };
        foreach (var (table, columns) in await new TrackedColumns(session, cancellationToken).PruneAsync(schema))
        {
            var indexes = await schema.IndexesAsync(session, table.Name, cancellationToken);
            foreach (var (trigger, sql) in SqliteTriggers.For(table, indexes, columns))
            {
                due[trigger] = sql;
            }
        }

        return due;
    }
}
