using System.Collections.ObjectModel;
using LatticeSql.History;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writes;

namespace LatticeSql.Writeback.Policy;

/// <summary>Who writes.</summary>
/// <param name="Source">What the history calls them.</param>
/// <param name="Key">The key of their entity, if they have one.</param>
internal sealed record Agent(string Source, object? Key);

/// <summary>
/// The one gate for what agents write: it holds a write against the policy and the columns' types, and sends it down
/// the write path with a history entry. Call it in a transaction. What is refused is thrown.
/// </summary>
internal sealed class AgentWrites(Store store, IReadOnlyDictionary<string, Permission> allow)
{
    private FieldSet? _lastFields;

    /// <summary>Throws if a policy names what the database does not have.</summary>
    public static void Check(TableModel table, Permission permission)
    {
        if (table.IsManaged)
        {
            throw new LatticeException($"'{table.Name}' belongs to a package, and no policy can open it. Remove it.");
        }

        foreach (var column in (permission.Columns ?? []).Append(permission.Own).OfType<string>())
        {
            table.Column(column);
        }

        if (permission.Own is { } own
            && table.Encrypted.Contains(table.Column(own).Name)
            && !table.Column(own).HoldsNumbers)
        {
            throw new LatticeException($"'{table.Name}.{own}' says whose a row is, which it cannot do encrypted.");
        }
    }

    /// <summary>The columns that an agent is told it may set.</summary>
    public static IEnumerable<ColumnInfo> Offered(TableModel table, Permission permission) =>
        permission.Columns?.Select(table.Column)
        ?? table.Info.Columns.Where(column =>
            !column.IsGenerated && !table.Hidden.Contains(column.Name) && !RewardDefinition.Owns(column.Name));

    /// <summary>Applies a write in a transaction of its own, and returns a refusal instead of throwing it.</summary>
    public async Task<WriteResult> TryAsync(SessionWrite write, Agent agent, CancellationToken cancellationToken)
    {
        try
        {
            var key = await store.Transactions.WriteAsync(
                _ => ApplyAsync(write, agent, cancellationToken), cancellationToken);
            return new WriteResult(write.Table, key, null);
        }
        catch (LatticeException error) when (Refusal.Covers(error))
        {
            return new WriteResult(write.Table, null, error.Message);
        }
    }

    /// <returns>The row's key, as far as it may be shown.</returns>
    public async Task<string> ApplyAsync(SessionWrite write, Agent agent, CancellationToken cancellationToken)
    {
        var (name, permission) = PermissionFor(write);
        var table = await store.Catalog.GetAsync(name, cancellationToken);
        var isDelete = write.Operation == WriteOperations.Delete;
        var isReward = write.Operation == WriteOperations.Reward;
        var given = isDelete || isReward ? ReadOnlyDictionary<string, string?>.Empty : write.Fields;
        if (_lastFields is not { } fields || !fields.Fits(table, permission, given))
        {
            table = given.Keys.All(table.Has) ? table : await store.Catalog.ReloadAsync(name, cancellationToken);
            _lastFields = fields = new FieldSet(table, permission, given.Keys);
        }

        if (fields.Own is not null && agent.Key is null)
        {
            throw new Refusal(
                $"Rows of `{table.Name}` can only be written from the folder of the entity that they belong to.");
        }

        if (write.Fields.Count == 0 && !isDelete)
        {
            throw new Refusal(
                "The write sets nothing. Put `column: value` lines between the second `---` and the `===`.");
        }

        var values = fields.Values(write, agent);
        store.Historian.Author = new Author(agent.Source, write.Reason);
        try
        {
            var key = write.Operation switch
            {
                WriteOperations.Insert => await CreateAsync(table, values, cancellationToken),
                WriteOperations.Reward => await RewardAsync(fields, write, agent, cancellationToken),
                _ => await ChangeAsync(fields, write, values, agent, cancellationToken),
            };
            return table.Show(key ?? throw new Refusal($"A rule of `{table.Name}` left the write out."));
        }
        catch (DatabaseException error) when (error.Failure == DatabaseFailure.Constraint)
        {
            throw new Refusal(error.Message + Suspects(table, values, error));
        }
    }

    /// <summary>The values that a constraint's message points at, since the database does not quote them.</summary>
    private static string Suspects(TableModel table, Row values, DatabaseException error)
    {
        var detail = error.InnerException?.Message.Replace('\'', ' ') ?? "";
        var words = SqlLexer.Tokens(detail).Select(token => token.Value).ToHashSet(SqlName.Comparer);
        var named = values.Keys.Where(words.Contains).ToList();

        // A foreign key's message names no column, and a value that is missing has nothing to quote.
        var suspects = named.Count > 0 || words.Contains("NULL") ? named : [.. values.Keys];
        return suspects.Count == 0 ? "" : $" Check: {string.Join(", ", suspects.Select(Describe))}.";

        string Describe(string column) => table.IsSecret(column)
            ? $"`{column}`"
            : $"`{column}` is {Refusal.Quote(values[column] is null ? null : values.Text(column))}";
    }

    private static string QuoteKey(TableModel table, string? key) =>
        table.Hidden.Overlaps(table.Key.Names) ? "with that key" : Refusal.Quote(key);

    private (string Table, Permission Permission) PermissionFor(SessionWrite write)
    {
        var name = allow.ContainsKey(write.Table)
            ? write.Table
            : allow.Keys.FirstOrDefault(table => SqlName.Same(table, write.Table));
        if (name is null || SqlName.IsInternal(name))
        {
            var open = string.Join(", ", allow.Keys.Where(table => !SqlName.IsInternal(table)));
            var remedy = open.Length == 0 ? "No table is open to writes from here." : $"The tables are: {open}.";
            throw new Refusal($"You may not write to {Refusal.Quote(write.Table)}. {remedy}");
        }

        var permission = allow[name];
        if (!int.IsPow2((int)write.Operation) || !permission.Operations.HasFlag(write.Operation))
        {
            throw new Refusal(
                $"You may not `{Operations.Spell(write.Operation)}` in `{name}`. " +
                $"The ops are: {Operations.Spell(permission.Operations)}.");
        }

        return (name, permission);
    }

    private async ValueTask<Row?> CreateAsync(TableModel table, Row values, CancellationToken cancellationToken)
    {
        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken) with { IsStrict = true };
        await RefuseTakenKeyAsync(draft, current: null, cancellationToken);
        return await store.Writer.InsertAsync(draft, InsertMode.Plain, cancellationToken);
    }

    private async ValueTask<Row?> ChangeAsync(
        FieldSet fields, SessionWrite write, Row values, Agent agent, CancellationToken cancellationToken)
    {
        var table = fields.Table;
        var key = await TargetAsync(fields, write, values, agent, cancellationToken);
        if (write.Operation == WriteOperations.Delete)
        {
            if (table.DeletedAt is not { } deletedAt)
            {
                return await store.Writer.DeleteAsync(table.Name, key, cancellationToken) ? key : null;
            }

            values = values.With(deletedAt, ValueText.Timestamp(store.Definitions.Options.Clock.GetUtcNow()));
        }

        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken) with { IsStrict = true };
        await RefuseTakenKeyAsync(draft, key, cancellationToken);
        return await store.Writer.UpdateAsync(draft, key, cancellationToken);
    }

    private async ValueTask<Row?> RewardAsync(
        FieldSet fields, SessionWrite write, Agent agent, CancellationToken cancellationToken)
    {
        var scores = write.Fields.Values.Select(ColumnValues.Score).ToList();
        var key = await TargetAsync(fields, write, Row.Empty, agent, cancellationToken);
        return await store.Rewarder.RewardAsync(fields.Table, key, scores, cancellationToken);
    }

    /// <summary>The key, as it is stored, of the one row that a write names and may change.</summary>
    private async ValueTask<Row> TargetAsync(
        FieldSet fields, SessionWrite write, Row values, Agent agent, CancellationToken cancellationToken)
    {
        var (table, own) = (fields.Table, fields.Own);
        var key = write.Key is { Count: > 0 } known ? known : ColumnValues.Key(table, write.Target ?? "");
        var rows = await FindAsync(table, key, cancellationToken);
        foreach (var other in write.Key is { Count: > 0 } ? [] : ColumnValues.OtherKeys(table, write.Target ?? ""))
        {
            rows.AddRange(await FindAsync(table, other, cancellationToken));
        }

        // Another's row gets the same answer as none, so that a refusal tells nothing about it.
        if (rows.Count == 0 || !rows.TrueForAll(IsOpen))
        {
            throw new Refusal(
                $"`{table.Name}` has no row {QuoteKey(table, write.Target)}{(own is null ? "" : " of yours")}. " +
                $"The target must be a row's `{string.Join(':', table.Key.Names)}`.");
        }

        return rows is [var only]
            ? table.KeyOf(only)
            : throw new Refusal(
                $"`{table.Name}` has {rows.Count} rows {QuoteKey(table, write.Target)}, and a write changes only one." +
            (key.Count > 1 ? " Give the target as a JSON list of the key's values." : ""));

        // A deleted row is open only to a write that brings it back.
        bool IsOpen(Row row) =>
            (own is null || fields.IsOwner(row.Find(own.Name), agent))
            && (table.DeletedAt is not { } deletedAt || row.Find(deletedAt) is null || values.ContainsKey(deletedAt));
    }

    /// <summary>Keeps a key to one row where the database does not, as when only the config declares it.</summary>
    private async ValueTask RefuseTakenKeyAsync(Draft draft, Row? current, CancellationToken cancellationToken)
    {
        var table = draft.Table;
        if (table.Key.Names.SequenceEqual(table.Info.PrimaryKey))
        {
            return;
        }

        await store.Transactions.LockAsync(Locks.NewRowsOf(table.Name), cancellationToken);
        var key = table.KeyOf(draft.Values);
        for (var i = 0; i < key.Count; i++)
        {
            key.Cells[i] ??= current?.Cells[i];
        }

        var rows = Array.IndexOf(key.Cells, null) < 0 ? await FindAsync(table, key, cancellationToken) : [];
        if (rows.Exists(row => current is null || table.KeyOf(row).ToString() != current.ToString()))
        {
            throw new Refusal(
                $"`{table.Name}` has a row {QuoteKey(table, TableModel.Describe(key))} already. " +
                "Choose another key, or update that row.");
        }
    }

    private async Task<List<Row>> FindAsync(TableModel table, Row key, CancellationToken cancellationToken)
    {
        using var lease = await store.Transactions.RentAsync(forWriting: false, cancellationToken);
        return await lease.Session.QueryAsync(table.SelectForUpdate(key, store.Database.Dialect), cancellationToken);
    }
}
