using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>
/// Writes that look a row up first, or write many. Each is one transaction of the writer's plain steps.
/// </summary>
internal sealed class CompoundWrites(Transactions transactions, Reader reader, Writer writer, TimeProvider clock)
{
    /// <summary>Up to here, rendering the changed rows alone is worth what logging each of them costs.</summary>
    private const int MostLoggedOneByOne = 10_000;

    private string Now => ValueText.Timestamp(clock.GetUtcNow());

    public Task<long> WriteManyAsync(
        string table, object source, IAsyncEnumerable<Row> rows, bool upsert, CancellationToken cancellationToken) =>
        transactions.WriteAsync(
            async session =>
            {
                transactions.Consume(source);
                var (count, mode) = (0L, InsertMode.Plain);
                await foreach (var row in rows.WithCancellation(cancellationToken))
                {
                    count++;
                    try
                    {
                        var draft = await writer.DraftAsync(table, row, cancellationToken);
                        if (count == MostLoggedOneByOne && !upsert
                            && await transactions.Database.Changes.TryMarkWholeAsync(
                                session, draft.Table.Name, cancellationToken))
                        {
                            mode = InsertMode.Untracked;
                        }

                        _ = upsert
                            ? await writer.UpsertAsync(draft, cancellationToken)
                            : await writer.InsertAsync(draft, mode, cancellationToken);
                    }
                    catch (LatticeException error) when (!DatabaseException.IsOutage(error))
                    {
                        throw new LatticeException($"Row {count} failed, so none was written. {error.Message}", error);
                    }
                }

                return count;
            },
            cancellationToken);

    /// <summary>The first row whose column has a value, even if the column is encrypted.</summary>
    public async ValueTask<Row?> FindAsync(
        string table, string column, object? value, bool onlyLive, CancellationToken cancellationToken)
    {
        // The value is cleaned as it was when it was written, or it could never match.
        var query = Query.All.Live(onlyLive);
        var model = await reader.TableAsync(table, query.OrderBy(column), cancellationToken);
        var name = model.Column(column).Name;
        var draft = await writer.DraftAsync(table, Row.Empty.With(name, value), cancellationToken);
        var wanted = draft.Values.Count == 0 ? value : draft.Values.Cells[0];
        if (!model.Encrypted.Contains(name))
        {
            var first = reader.Select(model, query.Where(Filter.Eq(name, wanted)).Take(1));
            return await reader.QueryAsync(model, first, cancellationToken) is [var row] ? row : null;
        }

        return await reader.StreamAsync(model, reader.Select(model, query), cancellationToken)
            .FirstOrDefaultAsync(row => SqlValue.Same(row.Find(name), wanted), cancellationToken);
    }

    public Task<Row?> UpsertByAsync(
        string table, string column, object? value, Row values, CancellationToken cancellationToken) =>
        transactions.WriteAsync(
            async _ =>
            {
                await transactions.LockAsync(Locks.NewRowsOf(table), cancellationToken);
                var existing = await FindAsync(table, column, value, onlyLive: false, cancellationToken);
                var draft = await writer.DraftAsync(table, values, cancellationToken);
                return existing is null
                    ? await InsertAsync(draft, column, value, cancellationToken)
                    : await UpdateAsync(draft, existing, cancellationToken);
            },
            cancellationToken);

    public Task<Row?> UpsertByNaturalKeyAsync(
        string table,
        string column,
        object value,
        Row values,
        RecordSource source,
        CancellationToken cancellationToken) =>
        transactions.WriteAsync(
            async _ =>
            {
                await transactions.LockAsync(Locks.NewRowsOf(table), cancellationToken);
                var existing = await FindAsync(table, column, value, onlyLive: true, cancellationToken);
                var draft = await writer.DraftAsync(table, values, cancellationToken);
                draft = Stamp(draft, ("updated_at", Now), ("source_file", source.File), ("source_hash", source.Hash));
                if (existing is not null)
                {
                    return await UpdateAsync(draft, existing, cancellationToken);
                }

                draft = Stamp(
                    draft,
                    ("created_at", draft.Values.Find("created_at") ?? Now),
                    ("org_id", draft.Values.Find("org_id") ?? source.OrgId));
                return await InsertAsync(draft, column, value, cancellationToken);
            },
            cancellationToken);

    public Task<bool> EnrichAsync(
        string table, string column, object value, Row values, CancellationToken cancellationToken) =>
        transactions.WriteAsync(
            async _ =>
            {
                var draft =
                    await writer.DraftAsync(table, values.Without((_, cell) => cell is null), cancellationToken);
                var existing = await FindAsync(table, column, value, onlyLive: true, cancellationToken);
                if (existing is not null && draft.Values.Count > 0)
                {
                    await UpdateAsync(Stamp(draft, ("updated_at", Now)), existing, cancellationToken);
                }

                return existing is not null;
            },
            cancellationToken);

    public Task<int> SoftDeleteMissingAsync(
        string table,
        string column,
        string sourceFile,
        IEnumerable<object> keys,
        CancellationToken cancellationToken) =>
        transactions.WriteAsync(
            async _ =>
            {
                var query = Query.All.Where(Filter.Eq("source_file", sourceFile), Filter.IsNull("deleted_at"));
                var model = await reader.TableAsync(table, query.OrderBy(column), cancellationToken);
                var natural = model.Column(column);
                var kept = new HashSet<string>(natural.IgnoresCase ? SqlName.Comparer : StringComparer.Ordinal);
                foreach (var key in keys)
                {
                    var cleaned = await writer.DraftAsync(table, Row.Empty.With(column, key), cancellationToken);
                    kept.Add(ValueText.Of(cleaned.Values.Find(natural.Name) ?? key));
                }

                // An empty list far more often means that the source could not be read than that it is empty.
                var rows = kept.Count == 0
                    ? []
                    : await reader.QueryAsync(model, reader.Select(model, query), cancellationToken);
                var missing = rows.FindAll(row => !kept.Contains(row.Text(natural.Name)));
                var deletion = await writer.DraftAsync(table, Row.Empty.With("deleted_at", Now), cancellationToken);
                foreach (var row in missing)
                {
                    await UpdateAsync(Stamp(deletion, ("updated_at", Now)), row, cancellationToken);
                }

                return missing.Count;
            },
            cancellationToken);

    /// <returns>Whether the link is new.</returns>
    public Task<bool> LinkAsync(string table, Row values, bool upsert, CancellationToken cancellationToken) =>
        transactions.WriteAsync(
            async _ =>
            {
                await transactions.LockAsync(Locks.NewRowsOf(table), cancellationToken);
                var draft = await writer.DraftAsync(table, values, cancellationToken);
                var model = draft.Table;

                // A junction table often has no constraint that would refuse the same link twice.
                var same = Query.All.Where(draft.Values.Without((column, _) => model.Encrypted.Contains(column)));
                if (await reader.CountAsync(model, same, cancellationToken) > 0
                    && (!upsert || model.Encrypted.Count == 0))
                {
                    return false;
                }

                var isNew = await writer.InsertAsync(draft, InsertMode.Link, cancellationToken) is not null;
                if (!isNew && upsert)
                {
                    await writer.InsertAsync(draft, InsertMode.Link | InsertMode.Overwrite, cancellationToken);
                }

                return isNew;
            },
            cancellationToken);

    /// <summary>Adds the bookkeeping values for which the table has columns.</summary>
    private static Draft Stamp(Draft draft, params ReadOnlySpan<(string Column, object? Value)> stamps)
    {
        foreach (var (column, value) in stamps)
        {
            if (value is not null && draft.Table.Info.Find(column) is { } found)
            {
                draft = draft with { Values = draft.Values.With(found.Name, value) };
            }
        }

        return draft;
    }

    private async ValueTask<Row?> InsertAsync(
        Draft draft, string column, object? value, CancellationToken cancellationToken)
    {
        var values = draft.Values.With(draft.Table.Column(column).Name, value);
        draft = await writer.DraftAsync(draft.Table.Name, values, cancellationToken);
        return await writer.InsertAsync(draft, InsertMode.Plain, cancellationToken);
    }

    /// <summary>Updates a row that was found by another column than its key, which therefore stays.</summary>
    private async ValueTask<Row?> UpdateAsync(Draft draft, Row existing, CancellationToken cancellationToken)
    {
        var table = draft.Table;
        var values = draft.Values.Without((column, _) => table.Key.IndexOf(column) >= 0);
        draft = await writer.DraftAsync(table.Name, values, cancellationToken);
        return await writer.UpdateAsync(draft, table.KeyFrom(existing), cancellationToken);
    }
}
