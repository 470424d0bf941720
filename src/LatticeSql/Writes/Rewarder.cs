using LatticeSql.History;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>Folds rewards into rows, and soft-deletes the rows that have earned too little.</summary>
internal sealed class Rewarder(Store store)
{
    private const string PruneSource = "prune";

    /// <summary>The mean of 0.7 and 0.1 comes out just under 0.4.</summary>
    private const double Rounding = 1e-9;

    private bool _hasIndexes;

    /// <summary>Counts the mean of some scores as one more reward. Call it in a transaction.</summary>
    /// <returns>The row's key, or null if there is no such row.</returns>
    public async ValueTask<Row?> RewardAsync(
        TableModel table, Row key, IReadOnlyCollection<double> scores, CancellationToken cancellationToken)
    {
        if (!table.HasRewards)
        {
            throw new LatticeException($"'{table.Name}' takes no rewards. Set rewardTracking on it.");
        }

        if (scores.Count == 0 || !double.IsFinite(scores.Average()))
        {
            throw new LatticeException("A reward needs at least one score, and each must be a number.");
        }

        if (await store.Historian.HoldAsync(table, key, cancellationToken) is not { } row)
        {
            return null;
        }

        var (mean, count) = (row.Get<double?>(RewardDefinition.Mean) ?? 0, CountOf(row));
        var values = Row.Empty
            .With(RewardDefinition.Mean, ((mean * count) + scores.Average()) / (count + 1))
            .With(RewardDefinition.Count, count + 1);
        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken);
        return await store.Writer.UpdateAsync(draft, key, cancellationToken);
    }

    /// <summary>Prunes every table that asks for it. It takes the write lock only if a row is due.</summary>
    public async Task PruneAsync(CancellationToken cancellationToken)
    {
        foreach (var declared in store.Definitions.Tables)
        {
            if (declared.Rewards?.PruneBelow is not { } threshold)
            {
                continue;
            }

            var table = await store.Catalog.GetAsync(declared.Name, cancellationToken);
            await IndexAsync(table, cancellationToken);
            var due = await store.Transactions.ReadAsync(
                session => DueAsync(session, table, threshold, cancellationToken), cancellationToken);
            if (due.Count > 0)
            {
                await store.Transactions.WriteAsync(
                    session => PruneAsync(session, table, threshold, cancellationToken), cancellationToken);
            }
        }

        _hasIndexes = true;
    }

    private static long CountOf(Row row) => row.Get<long?>(RewardDefinition.Count) ?? 0;

    // Every pass asks which rows are due, and must not read the whole table to learn that none is.
    private async Task IndexAsync(TableModel table, CancellationToken cancellationToken)
    {
        if (_hasIndexes)
        {
            return;
        }

        // Even an index that exists can only be asked for by the table's owner, and with a lock on the table.
        var indexes = await store.Transactions.ReadAsync(
            session => store.Database.Schema.IndexesAsync(session, table.Name, cancellationToken).AsTask(),
            cancellationToken);
        if (!indexes.Exists(index => index.Terms[0].Column == RewardDefinition.Mean))
        {
            var sql = $"CREATE INDEX IF NOT EXISTS {SqlName.Quote("_lattice_rewarded_" + table.Name)} " +
                $"ON {table.Quoted} ({RewardDefinition.Mean}) WHERE {RewardDefinition.Count} > 0";
            await store.Transactions.WriteAsync(
                async session =>
                {
                    await session.LockAsync(Locks.Schema, cancellationToken);
                    return await session.ExecuteAsync(new(sql), cancellationToken);
                },
                cancellationToken);
        }
    }

    private async Task<int> PruneAsync(
        Session session, TableModel table, double threshold, CancellationToken cancellationToken)
    {
        var now = ValueText.Timestamp(store.Definitions.Options.Clock.GetUtcNow());
        var draft = await store.Writer.DraftAsync(table.Name, Row.Empty.With(table.DeletedAt!, now), cancellationToken);
        await session.LockAsync(Locks.NewRowsOf(table.Name), cancellationToken);
        var due = await DueAsync(session, table, threshold, cancellationToken);
        store.Historian.Author = new Author(PruneSource, $"Its reward is below {ValueText.Of(threshold)}.");
        foreach (var row in due)
        {
            await store.Writer.UpdateAsync(draft, table.KeyFrom(row), cancellationToken);
        }

        return due.Count;
    }

    private async Task<List<Row>> DueAsync(
        Session session, TableModel table, double threshold, CancellationToken cancellationToken)
    {
        var sql = $"SELECT * FROM {table.Quoted} WHERE {RewardDefinition.Count} > 0 AND {RewardDefinition.Mean} < ? " +
            $"AND {table.Qualify(table.DeletedAt ?? "deleted_at")} IS NULL";
        var low = await session.QueryAsync(new(sql, threshold - Rounding), cancellationToken);
        low.RemoveAll(row => Array.IndexOf(table.KeyOf(row).Cells, null) >= 0);
        if (low.Count == 0 || !await Historian.Tables.ExistAsync(session, store.Database.Schema, cancellationToken))
        {
            return low;
        }

        // A row that was brought back stays until it gets another reward.
        const string LastPruned =
            $"SELECT before FROM {Historian.Table} WHERE tbl = ? AND key = ? AND source = ? ORDER BY id DESC LIMIT 1";
        List<Row> due = [];
        foreach (var row in low)
        {
            var last = new Command(LastPruned, table.Name, TableModel.Describe(table.KeyOf(row)), PruneSource);
            if (RowImage.Read(await session.ScalarAsync(last, cancellationToken)) is not { } then
                || CountOf(then) != CountOf(row))
            {
                due.Add(row);
            }
        }

        return due;
    }
}
