using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>Brings a database up to its definitions: missing tables, then missing columns, then migrations.</summary>
internal sealed class SchemaSetup(
    Transactions transactions,
    IReadOnlyList<TableDefinition> tables,
    IReadOnlyList<Migration> migrations,
    LatticeOptions options)
{
    private readonly Migrator _migrator = new(transactions.Database, options);

    public IReadOnlyList<PackageFormat> Formats { get; init; } = [];

    /// <summary>
    /// What is left to do, in words. It only reads, so a database that is up to date needs no write lock.
    /// </summary>
    public Task<List<string>> PendingAsync(CancellationToken cancellationToken) => transactions.ReadAsync<List<string>>(
        async session =>
        [
            .. await UnrecordedAsync(session, cancellationToken),
            .. (await StepsAsync(session, cancellationToken)).Select(step => step.Action),
            .. (await _migrator.PendingAsync(session, migrations, cancellationToken))
                .Select(migration => $"run migration '{migration.Version}'"),
            .. (await RewardStepsAsync(session, isLast: true, cancellationToken)).Select(step => step.Action),
        ],
        cancellationToken);

    /// <summary>Does all that is left, or nothing.</summary>
    /// <returns>The versions of the migrations that ran.</returns>
    public Task<List<string>> ApplyAsync(CancellationToken cancellationToken)
    {
        var kind = migrations.Any(Migrator.Rebuilds) ? TransactionKind.Rebuild : TransactionKind.Write;
        return ApplyAsync(kind, cancellationToken);
    }

    private async Task<List<string>> ApplyAsync(TransactionKind kind, CancellationToken cancellationToken)
    {
        if (kind == TransactionKind.Rebuild)
        {
            var pending = await transactions.ReadAsync(
                session => _migrator.PendingAsync(session, migrations, cancellationToken).AsTask(), cancellationToken);
            kind = pending.Exists(Migrator.Rebuilds) ? kind : TransactionKind.Write;
        }

        if (kind == TransactionKind.Rebuild && transactions.IsInside)
        {
            throw new LatticeException(
                "A migration that drops a table cannot run inside a transaction, where the drop would cascade to " +
                "other tables. Call MigrateAsync outside it.");
        }

        return await transactions.RunAsync(kind, isRender: false, RunAsync, cancellationToken);

        // Under the write lock it looks again: another process may have done the work in the meantime.
        async Task<List<string>> RunAsync(Session session)
        {
            await session.LockAsync(Locks.Schema, cancellationToken);
            foreach (var (name, version) in Formats)
            {
                await StoredFormat.EnsureAsync(session, transactions.Database.Schema, name, version, cancellationToken);
            }

            await TakeAllAsync(await StepsAsync(session, cancellationToken));
            await TakeAllAsync(await RewardStepsAsync(session, isLast: false, cancellationToken));
            var pending = await _migrator.PendingAsync(session, migrations, cancellationToken);
            if (pending.Count > 0)
            {
                await _migrator.RunAsync(session, pending, cancellationToken);
            }

            await TakeAllAsync(await RewardStepsAsync(session, isLast: true, cancellationToken));
            return pending.ConvertAll(migration => migration.Version);

            async Task TakeAllAsync(List<Step> steps)
            {
                foreach (var step in steps)
                {
                    await TakeAsync(session, step, cancellationToken);
                }
            }
        }
    }

    private static async ValueTask TakeAsync(Session session, Step step, CancellationToken cancellationToken)
    {
        try
        {
            await session.ExecuteScriptAsync(new(step.Sql), cancellationToken);
        }
        catch (DatabaseException error) when (error.IsCausedByStatement)
        {
            throw step.Origin.Error($"Cannot {step.Action}. {error.Message} {step.Remedy}", error);
        }
    }

    private async ValueTask<List<string>> UnrecordedAsync(Session session, CancellationToken cancellationToken)
    {
        List<string> actions = [];
        foreach (var (name, version) in Formats)
        {
            if (!await StoredFormat.CheckAsync(session, transactions.Database.Schema, name, version, cancellationToken))
            {
                actions.Add($"record the format '{name}'");
            }
        }

        return actions;
    }

    private async ValueTask<List<Step>> StepsAsync(Session session, CancellationToken cancellationToken)
    {
        List<Step> steps = [];
        foreach (var table in tables.Where(table => table.Columns.Count > 0))
        {
            var existing = await transactions.Database.Schema.DescribeAsync(session, table.Name, cancellationToken);
            if (existing is null)
            {
                var sql = transactions.Database.Dialect.CreateTable(table);
                var what = table.IsManaged ? "Lattice's own tables" : $"table '{table.Name}'";
                steps.Add(new($"create {what}", sql, "Correct it.", table.Origin));
                continue;
            }

            // A key cannot be added to rows that exist; a migration may yet bring it.
            var missing = table.Columns.Where(column =>
                existing.Find(column.Name) is null
                && !TableSql.DeclaresKey(column.Sql)
                && !table.PrimaryKey.Contains(column.Name, SqlName.Comparer));
            const string Remedy = "Give it a constant default, make it optional, or add it in a migration.";
            steps.AddRange(missing.Select(column => Adding(table, existing, column, Remedy)));
        }

        return steps;
    }

    /// <summary>
    /// The columns that rewards need. A migration may use them, make their table, or add <c>deleted_at</c> itself, so
    /// this is asked before the migrations and after them.
    /// </summary>
    private async ValueTask<List<Step>> RewardStepsAsync(
        Session session, bool isLast, CancellationToken cancellationToken)
    {
        List<Step> steps = [];
        foreach (var table in tables.Where(table => table.Rewards is not null))
        {
            if (await transactions.Database.Schema.DescribeAsync(session, table.Name, cancellationToken) is { } info)
            {
                ColumnDefinition[] needed = isLast && table.Rewards!.PruneBelow is not null
                    ? [.. RewardDefinition.Columns, new("deleted_at", "TEXT")]
                    : RewardDefinition.Columns;
                var missing = needed.Where(column => info.Find(column.Name) is null);
                steps.AddRange(
                    missing.Select(column => Adding(table, info, column, "Only a table can have rewards.")));
            }
        }

        return steps;
    }

    private Step Adding(TableDefinition table, TableInfo existing, ColumnDefinition column, string remedy) => new(
        $"add column '{column.Name}' to '{table.Name}'",
        transactions.Database.Dialect.AddColumn(existing, column),
        remedy,
        table.Origin);

    private sealed record Step(string Action, string Sql, string Remedy, Origin Origin);
}
