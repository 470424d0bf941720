using LatticeSql.History;
using LatticeSql.Rendering.Sources;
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
    /// <summary>Throws if a policy names what the database does not have.</summary>
    public static void Check(TableModel table, Permission permission)
    {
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
        ?? table.Info.Columns.Where(column => !column.IsGenerated && !table.Hidden.Contains(column.Name));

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
        table = write.Fields.Keys.All(table.Has) ? table : await store.Catalog.ReloadAsync(name, cancellationToken);
        var own = permission.Own is null ? null : table.Column(permission.Own);
        if (own is not null && agent.Key is null)
        {
            throw new Refusal(
                $"Rows of `{table.Name}` can only be written from the folder of the entity that they belong to.");
        }

        var values = Values(table, permission, write, own, agent);
        store.Historian.Author = new Author(agent.Source, write.Reason);
        try
        {
            var key = write.Operation == WriteOperations.Insert
                ? await CreateAsync(table, own is null ? values : values.With(own.Name, agent.Key), cancellationToken)
                : await ChangeAsync(table, write, values, own, agent, cancellationToken);
            return key is null ? throw new Refusal($"A rule of `{table.Name}` left the write out.") : table.Show(key);
        }
        catch (DatabaseException error) when (error.Failure == DatabaseFailure.Constraint
            && Blamed(table, values, error) is { } blamed)
        {
            throw new Refusal($"{error.Message} {blamed}");
        }
    }

    /// <summary>The values that a constraint's message points at, since the database does not quote them.</summary>
    private static string? Blamed(TableModel table, Row values, DatabaseException error)
    {
        var words = SqlLexer.Tokens(error.InnerException?.Message.Replace('\'', ' ') ?? "").Select(token => token.Value)
            .ToList();
        var named = values.Where(value => words.Contains(value.Key, SqlName.Comparer)).ToList();
        var suspects = named.Count > 0 || words.Contains("NULL") ? named : [.. values];
        return suspects.Count == 0
            ? null
            : "Check: " + string.Join(", ", suspects.Select(
                value => $"`{value.Key}` is {ColumnValues.Quote(table, value.Key, ValueText.Of(value.Value)).Replace("The value", "secret")}")) + ".";
    }

    private static bool IsOwners(ColumnInfo own, object? value, Agent agent) => value is not null && string.Equals(
        Tie.Spell(value), Tie.Spell(agent.Key), own.IgnoresCase
            ? StringComparison.OrdinalIgnoreCase
            : StringComparison.Ordinal);

    private static Row Values(TableModel table, Permission permission, SessionWrite write, ColumnInfo? own, Agent agent)
    {
        List<string> names = [];
        List<object?> values = [];
        foreach (var (name, text) in write.Operation == WriteOperations.Delete ? [] : write.Fields.AsEnumerable())
        {
            var column = table.Has(name) ? table.Column(name) : null;
            var isListed = column is { IsGenerated: false }
                && (column == own || permission.Columns?.Any(listed => table.Column(listed) == column) != false)
                && (column.Name != table.DeletedAt || permission.Columns is not null || permission.Operations.HasFlag(WriteOperations.Delete));
            if (!isListed)
            {
                var offered = Offered(table, permission).Select(other => other.Name)
                    .Where(other => other != column?.Name);
                throw new Refusal($"You may not set {Refusal.Quote(name)} in `{table.Name}`. The columns are: {string.Join(", ", offered)}.");
            }

            var value = ColumnValues.Convert(table, column!, text);
            if (column == own && !IsOwners(own!, value, agent))
            {
                throw new Refusal(
                    $"{ColumnValues.Quote(table, own!.Name, text)} is not you, and a row of `{table.Name}` cannot be " +
                    $"given to another. Leave `{own.Name}` out.");
            }

            names.Add(column!.Name);
            values.Add(column == own ? agent.Key : value);
        }

        return names.Count > 0 || write.Operation == WriteOperations.Delete
            ? new Row(new RowShape([.. names]), [.. values])
            : throw new Refusal(
                "The write sets nothing. Put `column: value` lines between the second `---` and the `===`.");
    }

    private (string Table, Permission Permission) PermissionFor(SessionWrite write)
    {
        var name = allow.ContainsKey(write.Table)
            ? write.Table
            : allow.Keys.FirstOrDefault(table => SqlName.Same(table, write.Table));
        if (name is null || SqlName.IsInternal(name))
        {
            throw new Refusal($"You may not write to {Refusal.Quote(write.Table)}. " + (allow.Count == 0
                ? "No table is open to writes from here."
                : $"The tables are: {string.Join(", ", allow.Keys)}."));
        }

        var permitted = allow[name].Operations;
        return write.Operation is WriteOperations.Insert or WriteOperations.Update or WriteOperations.Delete
            && permitted.HasFlag(write.Operation)
            ? (name, allow[name])
            : throw new Refusal(
                $"You may not `{Operations.Spell(write.Operation)}` in `{name}`. The ops are: {Operations.Spell(permitted)}.");
    }

    private async Task<Row?> CreateAsync(TableModel table, Row values, CancellationToken cancellationToken)
    {
        var draft = await store.Writer.DraftAsync(table.Name, values, cancellationToken);

        // The table need not enforce its key, or may answer a clash by replacing the row, whoever's it is.
        var key = table.KeyOf(draft.Values);
        return key.Count > 0
            && Array.IndexOf(key.Cells, null) < 0
            && (await FindAsync(table, key, cancellationToken)).Count > 0
            ? throw new Refusal(
                $"`{table.Name}` has a row {Refusal.Quote(table.Show(key))} already. Give the new one another key, or use `op: update`.")
            : await store.Writer.InsertAsync(draft, InsertMode.Plain, cancellationToken);
    }

    private async Task<Row?> ChangeAsync(
        TableModel table,
        SessionWrite write,
        Row values,
        ColumnInfo? own,
        Agent agent,
        CancellationToken cancellationToken)
    {
        var key = write.Key is { Count: > 0 } known ? known : ColumnValues.Key(table, write.Target ?? "");
        var rows = await FindAsync(table, key, cancellationToken);

        // Another's row gets the same answer as none, so that a refusal tells nothing about it.
        if (rows.Count == 0 || !rows.TrueForAll(IsOpen))
        {
            throw new Refusal(
                $"`{table.Name}` has no row {Refusal.Quote(write.Target)}{(own is null ? "" : " of yours")}. The target " +
                $"must be a row's `{string.Join(':', table.Key.Names)}`.");
        }

        if (rows.Count > 1)
        {
            throw new Refusal($"{rows.Count} rows of `{table.Name}` have the key {Refusal.Quote(write.Target)}, and a write changes only one.");
        }

        if (write.Operation == WriteOperations.Delete && table.DeletedAt is null)
        {
            return await store.Writer.DeleteAsync(table.Name, key, cancellationToken) ? key : null;
        }

        var now = ValueText.Timestamp(store.Definitions.Options.Clock.GetUtcNow());
        values = write.Operation == WriteOperations.Delete ? Row.Empty.With(table.DeletedAt!, now) : values;
        return await store.Writer.UpdateAsync(
            await store.Writer.DraftAsync(table.Name, values, cancellationToken), key, cancellationToken);

        bool IsOpen(Row row) =>
            (own is null || IsOwners(own, row.Find(own.Name), agent))
            && (table.DeletedAt is not { } deletedAt || row.Find(deletedAt) is null || values.ContainsKey(deletedAt));
    }

    private async Task<List<Row>> FindAsync(TableModel table, Row key, CancellationToken cancellationToken)
    {
        using var lease = await store.Transactions.RentAsync(forWriting: false, cancellationToken);
        return await lease.Session.QueryAsync(new(table.SelectByKey, key.Cells), cancellationToken);
    }
}
