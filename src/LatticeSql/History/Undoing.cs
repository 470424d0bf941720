using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writes;

namespace LatticeSql.History;

/// <summary>Undoes one change, through the write path. Run it in a transaction.</summary>
internal sealed class Undoing(Store store, Session session, long id, CancellationToken cancellationToken)
{
    /// <returns>The number of the change that undoes it.</returns>
    public async Task<long> RunAsync()
    {
        var entry = await EntryAsync();
        var table = await store.Catalog.ReloadAsync(entry.Text("tbl"), cancellationToken);
        var (before, after) = (Plain(table, entry["before"]), Plain(table, entry["after"]));
        var key = table.KeyOf((after ?? before)!);
        if (key.Count == 0 || Array.IndexOf(key.Cells, null) >= 0)
        {
            throw Refused($"'{table.Name}' has no key by which to find the row.");
        }

        var stored = await store.Historian.HoldAsync(table, key, cancellationToken);
        RefuseIfMovedOn(table, key, after, stored is null ? null : store.Curtain.Reveal(table, stored));
        store.Historian.Author = new Author("undo", $"Undoes change {id}.");
        try
        {
            if (!await RestoreAsync(table, key, before, after))
            {
                throw Refused($"a rule of '{table.Name}' left the write out.");
            }
        }
        catch (DatabaseException error) when (error.IsCausedByStatement)
        {
            throw Refused(error.Message);
        }

        // Others may be adding to the history too, but not for the row that this transaction holds.
        var latest = new Command(
            $"SELECT max(id) FROM {Historian.Table} WHERE tbl = ? AND key = ?",
            table.Name,
            TableModel.Describe(table.KeyOf((before ?? after)!)));
        var undo = (long)(await session.ScalarAsync(latest, cancellationToken))!;
        await session.ExecuteAsync(
            new($"UPDATE {Historian.Table} SET undone_by = ? WHERE id = ?", undo, id), cancellationToken);
        return undo;
    }

    private LatticeException Refused(string reason) => new($"Cannot undo change {id}: {reason}");

    private async Task<Row> EntryAsync()
    {
        var select = $"SELECT * FROM {Historian.Table} WHERE id = ?{store.Database.Dialect.ForUpdate}";
        var found = await Historian.Tables.ExistAsync(session, store.Database.Schema, cancellationToken)
            ? await session.QueryAsync(new(select, id), cancellationToken)
            : [];
        if (found is not [var entry])
        {
            throw Refused("the history has no such change. 'lattice history' lists them.");
        }

        if (entry.Text("source") == Historian.Package)
        {
            throw Refused($"'{entry.Text("tbl")}' is kept in step with other tables. Use its package's own command.");
        }

        return entry["undone_by"] is long undo ? throw Refused($"change {undo} has undone it already.") : entry;
    }

    /// <summary>An image, decrypted, with the columns that can still be written.</summary>
    private Row? Plain(TableModel table, object? image) => RowImage.Read(image) is { } row
        ? store.Curtain.Reveal(table, row.Without((column, _) => table.Info.Find(column) is not { IsGenerated: false }))
        : null;

    private void RefuseIfMovedOn(TableModel table, Row key, Row? after, Row? now)
    {
        var row = $"{table.Name} '{table.Show(key)}'";
        if ((after is null) != (now is null))
        {
            throw Refused(now is null ? $"{row} has been deleted since." : $"there is another {row} now.");
        }

        var changed = after?.Where(cell => !SqlValue.Same(cell.Value, now![cell.Key]))
            .Select(cell => table.Hidden.Contains(cell.Key) ? "a hidden column" : cell.Key).Distinct().ToList();
        if (changed is { Count: > 0 })
        {
            throw Refused($"{row} has changed since ({string.Join(", ", changed)}). Undo the later changes first.");
        }
    }

    private async Task<bool> RestoreAsync(TableModel table, Row key, Row? before, Row? after)
    {
        if (before is null)
        {
            await RefuseIfPointedAtAsync(table, after!);
            return await store.Writer.DeleteAsync(table.Name, key, cancellationToken);
        }

        var values = after is null
            ? before
            : before.Without((column, value) => SqlValue.Same(value, after.Find(column)));
        values = values.Count > 0 ? values : key;

        // The old values go back exactly, past the sanitizer and today's field limits.
        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken);
        draft = draft with { Values = new Row(draft.Values.Shape, values.Cells), IsStrict = true };
        return (after is null
            ? await store.Writer.InsertAsync(draft, InsertMode.Plain, cancellationToken)
            : await store.Writer.UpdateAsync(draft, key, cancellationToken)) is not null;
    }

    // Deleting the row could cascade to rows that others have added since.
    private async Task RefuseIfPointedAtAsync(TableModel table, Row row)
    {
        var dependents = new Dependents(store.Transactions, store.Catalog, cancellationToken);
        if (await dependents.OfAsync(table, row, mostOfATable: 1) is [var first, ..])
        {
            throw Refused($"rows of '{first.Table.Name}' point at the row now. Remove them first.");
        }
    }
}
