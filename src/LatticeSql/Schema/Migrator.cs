using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>Runs migrations, and records them in the table that latticesql keeps too.</summary>
internal sealed class Migrator(Database database, LatticeOptions options)
{
    public const string Ledger = "__lattice_migrations";

    // What early versions of latticesql left behind when versions became text.
    private const string OldLedger = "__lattice_migrations_v1";

    /// <summary>Whether a migration replaces a table, so that dropping the old one must not cascade.</summary>
    public static bool Rebuilds(Migration migration) =>
        SqlLexer.HasWords(migration.Sql, "DROP", "TABLE") || SqlLexer.HasWords(migration.Sql, "PRAGMA", "foreign_keys");

    /// <summary>The migrations that have not run, in the order in which they will.</summary>
    public async ValueTask<List<Migration>> PendingAsync(
        Session session, IReadOnlyList<Migration> migrations, CancellationToken cancellationToken)
    {
        if (migrations.Count == 0)
        {
            return [];
        }

        if (migrations.GroupBy(migration => migration.Version).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw twice.Last().Origin.Error($"Two migrations have the version '{twice.Key}'. Give each its own.");
        }

        HashSet<string> applied = [];
        foreach (var ledger in new[] { Ledger, OldLedger })
        {
            if (await database.Schema.DescribeAsync(session, ledger, cancellationToken) is not null)
            {
                var rows = await session.QueryAsync(new($"SELECT version FROM {ledger}"), cancellationToken);
                applied.UnionWith(rows.Select(row => row.Text("version")));
            }
        }

        var pending = migrations.Where(migration => !applied.Contains(migration.Version)).ToList();
        pending.Sort((left, right) => NaturalOrder.Compare(left.Version, right.Version));
        return pending;
    }

    /// <summary>Validates them all, then runs them all. Call it in a write transaction.</summary>
    public async ValueTask RunAsync(Session session, List<Migration> pending, CancellationToken cancellationToken)
    {
        pending.ForEach(Validate);
        await CreateLedgerAsync(session, cancellationToken);
        var wasTracked = await database.Changes.LiftAsync(session, cancellationToken) > 0;
        var brokenBefore = pending.Exists(Rebuilds) ? await BrokenReferencesAsync(session, cancellationToken) : null;
        foreach (var migration in pending)
        {
            try
            {
                await session.ExecuteScriptAsync(new(migration.Sql) { IsRaw = true }, cancellationToken);
            }
            catch (DatabaseException error) when (error.IsCausedByStatement)
            {
                var hint = error.IsDuplicateColumn
                    ? " Declared fields are added before migrations run: declare the column or migrate it, not both."
                    : "";
                throw migration.Origin.Error(
                    $"Migration '{migration.Version}' failed, and nothing was changed. {error.Message}{hint}", error);
            }

            await session.ExecuteAsync(
                new($"INSERT INTO {Ledger} (version, applied_at) VALUES (?, ?)",
                    migration.Version,
                    ValueText.Timestamp(options.Clock.GetUtcNow())),
                cancellationToken);
        }

        if (brokenBefore is not null)
        {
            RefuseNewlyBroken(brokenBefore, await BrokenReferencesAsync(session, cancellationToken), pending);
        }

        if (wasTracked)
        {
            await database.Changes.TrackAsync(session, [], cancellationToken);
        }
    }

    private static void RefuseNewlyBroken(List<Row> before, List<Row> after, List<Migration> pending)
    {
        // Tables that a migration renames take their broken rows along, so those are told by their number.
        if (after.Sum(group => group.Get<long>("rows")) > before.Sum(group => group.Get<long>("rows")))
        {
            var broken = after.First(group => !before.Exists(old => old.ToString() == group.ToString()));
            var migration = pending.FindLast(Rebuilds)!;
            throw migration.Origin.Error(
                $"Migration '{migration.Version}' would leave rows of '{broken["table"]}' pointing at missing rows " +
                $"of '{broken["parent"]}', so nothing was changed. Keep those rows, or delete what points at them.");
        }
    }

    private async ValueTask<List<Row>> BrokenReferencesAsync(Session session, CancellationToken cancellationToken)
    {
        try
        {
            return await database.Schema.BrokenReferencesAsync(session, cancellationToken);
        }
        catch (DatabaseException error) when (error.IsCausedByStatement)
        {
            // A foreign key that names no key cannot be checked, and may be just what the migration repairs.
            return [];
        }
    }

    private async ValueTask CreateLedgerAsync(Session session, CancellationToken cancellationToken)
    {
        var existing = await database.Schema.DescribeAsync(session, Ledger, cancellationToken);
        var isNumeric = existing?.Find("version") is { Affinity: Affinity.Number };
        if (isNumeric)
        {
            await session.ExecuteAsync(new($"ALTER TABLE {Ledger} RENAME TO {OldLedger}"), cancellationToken);
        }

        await session.ExecuteAsync(
            new($"CREATE TABLE IF NOT EXISTS {Ledger} (version TEXT PRIMARY KEY, applied_at TEXT NOT NULL)"),
            cancellationToken);
        if (isNumeric)
        {
            // latticesql may still open the database, and would run whatever this table lacks again.
            await session.ExecuteAsync(
                new($"INSERT INTO {Ledger} SELECT version, applied_at FROM {OldLedger}"), cancellationToken);
        }
    }

    private void Validate(Migration migration)
    {
        var objection = string.IsNullOrWhiteSpace(migration.Version) ? "it has no version"
            : string.IsNullOrWhiteSpace(migration.Sql) ? "it has no SQL"
            : options.ValidateMigration?.Invoke(migration);
        if (objection is not null)
        {
            throw migration.Origin.Error($"Migration '{migration.Version}' was refused, so none was run: {objection}");
        }
    }
}
