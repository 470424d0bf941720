using LatticeSql.History;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>What sets an insert apart from the plain one.</summary>
[Flags]
internal enum InsertMode
{
    Plain = 0,

    /// <summary>A row that clashes with an existing one is left out, and no hook or audit hears of either.</summary>
    Link = 1,

    /// <summary>The row that it clashes with takes its values.</summary>
    Overwrite = 2,

    /// <summary>The table is marked in the change log as a whole already.</summary>
    Untracked = 4,
}

/// <summary>The one path by which rows are written: validate, sanitize, encrypt, store, record, announce.</summary>
internal sealed class Writer(
    Transactions transactions,
    Catalog catalog,
    Sealer sealer,
    Historian historian,
    Announcer announcer,
    LatticeOptions options)
{
    public async ValueTask<Draft> DraftAsync(string table, Row values, CancellationToken cancellationToken)
    {
        var model = await catalog.GetAsync(table, cancellationToken);
        if (model.ColumnSets.Find(values.Shape) is not { IgnoresColumns: false } columns)
        {
            if (SqlName.IsInternal(model.Name))
            {
                throw new LatticeException($"'{model.Name}' is one of Lattice's own tables, which only it may write.");
            }

            // Another program may add a column at any time, so none is refused or ignored without a look.
            model = await catalog.ReloadAsync(table, cancellationToken);
            columns = model.ColumnSets.Find(values.Shape)
                ?? model.ColumnSets.Keep(values.Shape, new ColumnSet(model, values.Shape, options));
        }

        return new Draft(columns, columns.Clean(values));
    }

    /// <returns>The new row's key, or null if the row was left out.</returns>
    public ValueTask<Row?> InsertAsync(Draft draft, InsertMode mode, CancellationToken cancellationToken) =>
        historian.Follows(draft.Table) || mode.HasFlag(InsertMode.Overwrite)
            ? InsertRecordedAsync(draft, mode, cancellationToken)
            : StoreNewAsync(draft, mode, cancellationToken);

    /// <returns>The row's key afterwards, or null if there is no such row.</returns>
    public ValueTask<Row?> UpdateAsync(Draft draft, Row key, CancellationToken cancellationToken) =>
        historian.AroundAsync(
            draft.Table, key, null, () => StoreChangeAsync(draft, key, cancellationToken), cancellationToken);

    /// <summary>Updates the row that has the draft's key, or inserts it. Call it in a transaction.</summary>
    public async ValueTask<Row?> UpsertAsync(Draft draft, CancellationToken cancellationToken)
    {
        // Unlike ON CONFLICT, this lets an existing row be updated without repeating its required columns.
        var key = draft.Table.KeyOf(draft.Values);
        if (key.Count > 0 && Array.IndexOf(key.Cells, null) < 0)
        {
            // Whoever held the lock may have been adding this very row.
            var updated = await UpdateAsync(draft, key, cancellationToken)
                ?? (await transactions.LockAsync(Locks.NewRowsOf(draft.Table.Name), cancellationToken)
                    ? await UpdateAsync(draft, key, cancellationToken)
                    : null);
            if (updated is not null)
            {
                return updated;
            }
        }

        return await InsertAsync(draft, InsertMode.Plain, cancellationToken);
    }

    public async ValueTask<bool> DeleteAsync(string table, object key, CancellationToken cancellationToken)
    {
        var model = (await DraftAsync(table, Row.Empty, cancellationToken)).Table;
        var keyRow = model.KeyFrom(key);
        Func<ValueTask<Row?>> remove = historian.Follows(model)
            ? () => RemoveWithDependentsAsync(model, keyRow, cancellationToken)
            : () => RemoveAsync(model, keyRow, cancellationToken);
        return await historian.AroundAsync(model, keyRow, null, remove, cancellationToken) is not null;
    }

    /// <summary>Deletes the rows that have all of the draft's values, unannounced. No values delete no row.</summary>
    public Task<long> UnlinkAsync(Draft draft, CancellationToken cancellationToken) => transactions.WriteAsync(
        async session =>
        {
            var (table, query) = (draft.Table, Query.All.Where(draft.Values));
            if (draft.Values.Count == 0)
            {
                return 0;
            }

            var select = new QuerySql(transactions.Database, table).Where(query).ToCommand();
            foreach (var row in historian.Follows(table) ? await session.QueryAsync(select, cancellationToken) : [])
            {
                await historian.RecordAsync(table, row, null, cancellationToken);
            }

            var delete = new QuerySql(transactions.Database, table, "DELETE").Where(query).ToCommand();
            return await session.ExecuteAsync(delete, cancellationToken);
        },
        cancellationToken);

    // Apart, so that the commonest write of all makes no closure.
    private async ValueTask<Row?> InsertRecordedAsync(
        Draft draft, InsertMode mode, CancellationToken cancellationToken)
    {
        // An insert that takes the place of a row is a change to that row, and undoing it must bring the row back.
        var mayReplace = mode.HasFlag(InsertMode.Overwrite) || (draft.Columns.HasConflictClause && !draft.IsStrict);
        var rival = mayReplace ? await FindRivalAsync(draft, cancellationToken) : null;
        var key = rival is { Row: var row } && draft.Table.Key.Names.Length > 0 ? draft.Table.KeyOf(row) : null;
        draft = draft with { Clash = rival?.Columns };
        return await historian.AroundAsync(
            draft.Table, key, draft.Values, () => StoreNewAsync(draft, mode, cancellationToken), cancellationToken);
    }

    /// <summary>A row with which the draft shares its key or the columns of a unique index.</summary>
    private async ValueTask<(Row Row, string[]? Columns)?> FindRivalAsync(
        Draft draft, CancellationToken cancellationToken)
    {
        var table = draft.Table;
        using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
        var indexes = await transactions.Database.Schema.IndexesAsync(lease.Session, table.Name, cancellationToken);
        var uniques = indexes.Where(index => index is { IsUnique: true, Condition: null })
            .Select(index => index.Terms.Select(term => term.Column ?? "").ToArray())
            .ToList();
        foreach (var columns in uniques.Append(table.Key.Names)
            .Where(columns => columns.Length > 0 && columns.All(column => draft.Values.Find(column) is not null)))
        {
            var same = Query.All.Where(draft.Values.Without((column, _) => !columns.Contains(column)));
            var select = new QuerySql(transactions.Database, table).Where(same).ToCommand();
            if (await lease.Session.QueryAsync(select, cancellationToken) is [var rival, ..])
            {
                return (rival, uniques.Contains(columns) ? columns : null);
            }
        }

        return null;
    }

    private async ValueTask<Row?> StoreNewAsync(Draft draft, InsertMode mode, CancellationToken cancellationToken)
    {
        var (table, clash) = (draft.Table, draft.Clash);
        if (table.GeneratesUuid && draft.Values.Find(table.Key.Names[0]) is null)
        {
            var keyed = draft.Values.With(table.Key.Names[0], Guid.NewGuid().ToString());
            draft = await DraftAsync(table.Name, keyed, cancellationToken) with { IsStrict = draft.IsStrict };
        }
        else if (HasNullKey(draft))
        {
            // SQLite would store the null rather than the column's default.
            var unkeyed = draft.Values.Without((column, value) => value is null && table.Key.IndexOf(column) >= 0);
            draft = await DraftAsync(table.Name, unkeyed, cancellationToken) with { IsStrict = draft.IsStrict };
        }

        var key = table.KeyOf(draft.Values);
        var sql = mode.HasFlag(InsertMode.Overwrite) ? draft.Columns.OverwriteSql(clash)
            : mode.HasFlag(InsertMode.Link) ? draft.Columns.InsertSql + " ON CONFLICT DO NOTHING"
            : draft.InsertSql;
        using (var lease = await transactions.RentAsync(forWriting: true, cancellationToken))
        {
            var values = await sealer.SealAsync(lease.Session, draft, cancellationToken);
            var command = new Command(sql, values) { IsUntracked = mode.HasFlag(InsertMode.Untracked) };
            if (key.Cells is [null] && table.HasNumberedKey && !mode.HasFlag(InsertMode.Overwrite))
            {
                var number = await lease.Session.InsertAsync(
                    command, table.Quoted, table.Key.Names[0], cancellationToken);
                key = number is null ? null : new Row(table.Key, [SqlValue.Box(number.Value)]);
            }
            else if (Array.IndexOf(key.Cells, null) >= 0)
            {
                RefuseMissingKey(table, key);
                var returning = sql + draft.Columns.ReturningSql;
                var rows = await lease.Session.QueryAsync(command with { Text = returning }, cancellationToken);
                key = rows is [var made] ? new Row(table.Key, made.Cells) : null;
            }
            else if (await lease.Session.ExecuteAsync(command, cancellationToken) == 0
                && table.Info.Kind == TableKind.Table)
            {
                key = null;
            }
        }

        if (key is not null && !mode.HasFlag(InsertMode.Link))
        {
            await announcer.AnnounceAsync(table, WriteOperations.Insert, key, draft.Values);
        }

        return key;
    }

    private async ValueTask<Row?> StoreChangeAsync(Draft draft, Row key, CancellationToken cancellationToken)
    {
        var table = draft.Table;
        if (HasNullKey(draft))
        {
            throw new LatticeException($"The key of a row of '{table.Name}' cannot become null. Leave it out.");
        }

        if (table.Info.IsTyped && draft.Values.Without(IsFixed) is var settable && settable.Count < draft.Values.Count)
        {
            draft = await DraftAsync(table.Name, settable, cancellationToken);
        }

        using (var lease = await transactions.RentAsync(forWriting: true, cancellationToken))
        {
            // With nothing to set, or on a view, the count of changed rows does not tell whether the row exists.
            if (draft.Values.Count == 0 || table.Info.Kind == TableKind.View)
            {
                var exists = await ExistsAsync(lease.Session, table, key, cancellationToken);
                if (!exists || draft.Values.Count == 0)
                {
                    return exists ? key : null;
                }
            }

            var values = await sealer.SealAsync(lease.Session, draft, cancellationToken);
            var command = new Command(draft.UpdateSql, [.. values, .. table.Sought(key)]);
            if (await lease.Session.ExecuteAsync(command, cancellationToken) == 0 && table.Info.Kind != TableKind.View)
            {
                return null;
            }
        }

        var moved = table.KeyOf(draft.Values);
        for (var i = 0; i < moved.Count; i++)
        {
            moved.Cells[i] ??= key.Cells[i];
        }

        await announcer.AnnounceAsync(table, WriteOperations.Update, moved, draft.Values);
        return moved;

        // A row that was read comes back with its number, which may not be set even to what it is.
        bool IsFixed(string column, object? value) => table.Column(column).IsAlwaysNumbered
            && (!table.IsKey(column) || ValueText.Of(value) == ValueText.Of(key.Find(column)));
    }

    /// <summary>
    /// What a foreign key takes along is entered in the history too, or it could not be brought back.
    /// </summary>
    private async ValueTask<Row?> RemoveWithDependentsAsync(
        TableModel table, Row key, CancellationToken cancellationToken)
    {
        var dependents = await historian.HoldAsync(table, key, cancellationToken) is { } row
            ? await new Dependents(transactions, catalog, cancellationToken).AllOfAsync(table, row)
            : [];
        if (await RemoveAsync(table, key, cancellationToken) is null)
        {
            return null;
        }

        foreach (var (child, before) in dependents.Where(dependent => dependent.Table.Key.Names.Length > 0))
        {
            var after = await historian.ReadAsync(child, child.KeyOf(before), cancellationToken);
            if (after?.Holds(before) != true)
            {
                await historian.RecordAsync(child, before, after, cancellationToken);
            }
        }

        return key;
    }

    private async ValueTask<Row?> RemoveAsync(TableModel table, Row key, CancellationToken cancellationToken)
    {
        using (var lease = await transactions.RentAsync(forWriting: true, cancellationToken))
        {
            // What a view's trigger deletes is not counted.
            var isInView = table.Info.Kind == TableKind.View
                && await ExistsAsync(lease.Session, table, key, cancellationToken);
            if (await lease.Session.ExecuteAsync(table.DeleteByKey(key), cancellationToken) == 0
                && !isInView)
            {
                return null;
            }
        }

        await announcer.AnnounceAsync(table, WriteOperations.Delete, key, key);
        return key;
    }

    private static async ValueTask<bool> ExistsAsync(
        Session session, TableModel table, Row key, CancellationToken cancellationToken) =>
        (await session.QueryAsync(table.SelectByKey(key), cancellationToken)).Count > 0;

    private static bool HasNullKey(Draft draft)
    {
        foreach (var column in draft.Table.Key.Names)
        {
            if (draft.Values.TryGetValue(column, out var value) && value is null)
            {
                return true;
            }
        }

        return false;
    }

    // SQLite would store the row with a null key, where no call could reach it again.
    private static void RefuseMissingKey(TableModel table, Row key)
    {
        foreach (var (column, value) in key)
        {
            var isFilledIn = table.Info.Kind == TableKind.View
                || table.Column(column) is { Default: not null } or { IsGenerated: true }
                || (table.Info.HasGeneratedKey && table.Info.PrimaryKey[0] == column);
            if (value is null && !isFilledIn)
            {
                throw new LatticeException($"A row of '{table.Name}' needs a value for its key column '{column}'.");
            }
        }
    }
}
