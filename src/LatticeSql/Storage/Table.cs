using System.Runtime.CompilerServices;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Storage.Mapping;
using LatticeSql.Writes;

namespace LatticeSql;

/// <summary>The rows of one table or view, declared or not. Safe to keep, and to use from many threads.</summary>
/// <typeparam name="T">
/// What rows are read as: <see cref="Row"/>, or a record or class whose members are named after the columns.
/// </typeparam>
/// <remarks>
/// Values are given as any object or dictionary. A key is one value or, for several columns, a tuple or an object that
/// has them. Calls that return a key return its first column as text.
/// </remarks>
public sealed class Table<T>
    where T : class
{
    private readonly Lattice _lattice;
    private readonly string _name;

    internal Table(Lattice lattice, string name) => (_lattice, _name) = (lattice, name);

    private Store Store => _lattice.Store;

    /// <summary>
    /// Adds a row, and returns its key. A text <c>id</c> or a <c>uuid</c> key that is missing is made up.
    /// </summary>
    /// <remarks>
    /// Members of a <typeparamref name="T"/> that are null, and a key of 0, are left to their defaults.
    /// </remarks>
    public Task<string> InsertAsync(object values, CancellationToken cancellationToken = default) =>
        UseAsync(async table => KeyText(await InsertRowAsync(table, values, cancellationToken)), cancellationToken);

    /// <summary>Adds a row, and returns it as it was stored.</summary>
    public Task<T> InsertReturningAsync(object values, CancellationToken cancellationToken = default) =>
        InTransactionAsync(
            async table => await InsertRowAsync(table, values, cancellationToken) is { } key
                && await GetAsync(key, cancellationToken) is { } row
                    ? row
                    : throw new LatticeException($"A trigger or conflict clause of '{_name}' left the row out."),
            cancellationToken);

    /// <summary>Adds rows in one transaction: all of them, or none. Returns how many.</summary>
    public Task<long> InsertManyAsync(IEnumerable<object> rows, CancellationToken cancellationToken = default) =>
        WriteManyAsync(rows, rows.ToAsyncEnumerable(), upsert: false, cancellationToken);

    /// <inheritdoc cref="InsertManyAsync(IEnumerable{object}, CancellationToken)"/>
    public Task<long> InsertManyAsync(IAsyncEnumerable<object> rows, CancellationToken cancellationToken = default) =>
        WriteManyAsync(rows, rows, upsert: false, cancellationToken);

    /// <summary>Sets the given columns of the row that has their key, or adds the row. Returns the key.</summary>
    public Task<string> UpsertAsync(object values, CancellationToken cancellationToken = default) =>
        InTransactionAsync(
            async table =>
            {
                var writer = Store.Writer;
                var draft = await writer.DraftAsync(_name, Given(table, values), cancellationToken);
                return KeyText(await writer.UpsertAsync(draft, cancellationToken));
            },
            cancellationToken);

    /// <summary>Upserts rows in one transaction: all of them, or none. Returns how many.</summary>
    public Task<long> UpsertManyAsync(IEnumerable<object> rows, CancellationToken cancellationToken = default) =>
        WriteManyAsync(rows, rows.ToAsyncEnumerable(), upsert: true, cancellationToken);

    /// <inheritdoc cref="UpsertManyAsync(IEnumerable{object}, CancellationToken)"/>
    public Task<long> UpsertManyAsync(IAsyncEnumerable<object> rows, CancellationToken cancellationToken = default) =>
        WriteManyAsync(rows, rows, upsert: true, cancellationToken);

    /// <summary>
    /// Loads rows in one transaction, and writes only those that differ. Past the first hundred new rows, the change
    /// log gets one mark for the whole table.
    /// </summary>
    /// <param name="rows">Read one at a time: a failure is about the last that was read.</param>
    /// <param name="key">The columns that match a row to one that is there; no two rows may share them.</param>
    /// <param name="cancellationToken">Leaves the table as it was.</param>
    public Task<LoadCounts> LoadAsync(
        IEnumerable<Row> rows, IReadOnlyList<string> key, CancellationToken cancellationToken = default) =>
        Store.Transactions.WriteAsync(
            session => new Loader(Store, session, _name, cancellationToken).LoadAsync(rows, key), cancellationToken);

    /// <summary>Makes the table, or the columns that it lacks, on either kind of database.</summary>
    /// <param name="columns">As <see cref="TableBuilder.Columns"/> takes them.</param>
    /// <param name="cancellationToken">Leaves the table as it was.</param>
    public async Task EnsureAsync(IReadOnlyList<string> columns, CancellationToken cancellationToken = default)
    {
        var table = new TableBuilder(new TableDefinition(_name)).Columns([.. columns]).Definition;
        var setup = new SchemaSetup(Store.Transactions, [table], [], Store.Definitions.Options);
        if ((await setup.PendingAsync(cancellationToken)).Count > 0)
        {
            await setup.ApplyAsync(cancellationToken);
            Store.Catalog.Forget();
        }
    }

    /// <summary>The table's columns and key, or null if the database has no such table.</summary>
    public Task<TableDescription?> DescribeAsync(CancellationToken cancellationToken = default) =>
        Store.Transactions.ReadAsync(
            async session => await Store.Database.Schema.DescribeAsync(session, _name, cancellationToken) is null
                ? null
                : new TableDescription(await Store.Catalog.ReloadAsync(_name, cancellationToken)),
            cancellationToken);

    /// <summary>Updates the first row whose column has a value, or adds a row that has it. Returns the key.</summary>
    public Task<string> UpsertByAsync(
        string column, object? value, object values, CancellationToken cancellationToken = default) =>
        UseAsync(
            async table => KeyText(
                await Store.Compound.UpsertByAsync(_name, column, value, Given(table, values), cancellationToken)),
            cancellationToken);

    /// <summary>Sets the given columns of a row. Returns whether the row exists.</summary>
    public Task<bool> UpdateAsync(object key, object values, CancellationToken cancellationToken = default) => UseAsync(
        async table => await UpdateRowAsync(table, key, values, cancellationToken) is not null, cancellationToken);

    /// <summary>Sets the given columns of a row, and returns the row as it is now, or null if there is none.</summary>
    public Task<T?> UpdateReturningAsync(object key, object values, CancellationToken cancellationToken = default) =>
        InTransactionAsync(
            async table => await UpdateRowAsync(table, key, values, cancellationToken) is { } newKey
                ? await GetAsync(newKey, cancellationToken)
                : null,
            cancellationToken);

    /// <summary>Removes a row for good. Returns whether it existed.</summary>
    public Task<bool> DeleteAsync(object key, CancellationToken cancellationToken = default) =>
        UseAsync(_ => Store.Writer.DeleteAsync(_name, key, cancellationToken), cancellationToken);

    /// <summary>Says how useful a row was, and returns it with its new mean, or null if there is none.</summary>
    /// <param name="key">The row's key.</param>
    /// <param name="scores">Usually from 0 to 1. Their mean counts as one reward.</param>
    /// <param name="cancellationToken">Cancels the write.</param>
    public Task<T?> RewardAsync(
        object key, IReadOnlyCollection<double> scores, CancellationToken cancellationToken = default) =>
        InTransactionAsync(
            async table =>
            {
                await Store.Rewarder.RewardAsync(table, table.KeyFrom(key), scores, cancellationToken);
                return await GetAsync(key, cancellationToken);
            },
            cancellationToken);

    /// <summary>The row with a key, soft-deleted or not, or null.</summary>
    public Task<T?> GetAsync(object key, CancellationToken cancellationToken = default) => UseAsync(
        async table => await Store.Reader.GetAsync(table, table.KeyFrom(key), cancellationToken) is { } row
            ? RowMapper.Map<T>(row, table)
            : null,
        cancellationToken);

    /// <summary>Every row.</summary>
    public Task<IReadOnlyList<T>> QueryAsync(CancellationToken cancellationToken = default) =>
        QueryAsync(Query.All, cancellationToken);

    /// <summary>The rows that match.</summary>
    /// <param name="query">A <see cref="Query"/>, filters, or an object whose values the columns must equal.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public Task<IReadOnlyList<T>> QueryAsync(object query, CancellationToken cancellationToken = default) => UseAsync(
        async _ =>
        {
            var (reader, wanted) = (Store.Reader, AsQuery(query));
            var table = await reader.TableAsync(_name, wanted, cancellationToken);
            return RowMapper.MapAll<T>(
                await reader.QueryAsync(table, reader.Select(table, wanted), cancellationToken), table);
        },
        cancellationToken);

    /// <summary>Every row, read as it is needed.</summary>
    public IAsyncEnumerable<T> StreamAsync(CancellationToken cancellationToken = default) =>
        StreamAsync(Query.All, cancellationToken);

    /// <summary>The rows that match, read from one snapshot as they are needed.</summary>
    /// <remarks>Inside a transaction, and in memory, they are all read before the first is returned.</remarks>
    /// <inheritdoc cref="QueryAsync(object, CancellationToken)" path="/param"/>
    public async IAsyncEnumerable<T> StreamAsync(
        object query, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var (reader, wanted) = (Store.Reader, AsQuery(query));
        var table = await Store.Catalog.ReloadAsync(_name, cancellationToken);
        await foreach (var row in reader.StreamAsync(table, reader.Select(table, wanted), cancellationToken))
        {
            yield return RowMapper.Map<T>(row, table);
        }
    }

    /// <summary>The number of rows.</summary>
    public Task<long> CountAsync(CancellationToken cancellationToken = default) =>
        CountAsync(Query.All, cancellationToken);

    /// <summary>The number of rows that match.</summary>
    /// <inheritdoc cref="QueryAsync(object, CancellationToken)" path="/param"/>
    public Task<long> CountAsync(object query, CancellationToken cancellationToken = default) => UseAsync(
        async _ =>
        {
            var (reader, wanted) = (Store.Reader, AsQuery(query));
            return await reader.CountAsync(
                await reader.TableAsync(_name, wanted, cancellationToken), wanted, cancellationToken);
        },
        cancellationToken);

    /// <summary>The rows that are not soft-deleted, sorted by a column if the table has it.</summary>
    public async Task<IReadOnlyList<T>> GetActiveAsync(
        string orderBy = "name", CancellationToken cancellationToken = default)
    {
        var table = await Store.Catalog.ReloadAsync(_name, cancellationToken);
        var live = Query.All.Live();
        var isSortable = table.Has(orderBy) && !table.Encrypted.Contains(table.Column(orderBy).Name);
        return await QueryAsync(isSortable ? live.OrderBy(orderBy) : live, cancellationToken);
    }

    /// <summary>The number of rows that are not soft-deleted.</summary>
    public Task<long> CountActiveAsync(CancellationToken cancellationToken = default) =>
        CountAsync(Query.All.Live(), cancellationToken);

    /// <summary>The first row that is not soft-deleted and whose column has a value, or null.</summary>
    public Task<T?> GetByNaturalKeyAsync(string column, object value, CancellationToken cancellationToken = default) =>
        UseAsync(
            async table =>
                await Store.Compound.FindAsync(_name, column, value, onlyLive: true, cancellationToken) is { } row
                    ? RowMapper.Map<T>(row, table)
                    : null,
            cancellationToken);

    /// <summary>
    /// Updates the row that <see cref="GetByNaturalKeyAsync"/> finds, or adds one, and returns the key. It sets
    /// <c>updated_at</c>, and for a new row <c>created_at</c>, where the table has them.
    /// </summary>
    public Task<string> UpsertByNaturalKeyAsync(
        string column,
        object value,
        object values,
        RecordSource? source = null,
        CancellationToken cancellationToken = default) =>
        UseAsync(
            async table => KeyText(await Store.Compound.UpsertByNaturalKeyAsync(
                _name, column, value, Given(table, values), source ?? new(), cancellationToken)),
            cancellationToken);

    /// <summary>Sets the values that are not null on the row with a natural key. Returns whether it exists.</summary>
    public Task<bool> EnrichByNaturalKeyAsync(
        string column, object value, object values, CancellationToken cancellationToken = default) =>
        UseAsync(
            async _ => await Store.Compound.EnrichAsync(_name, column, value, Row.From(values), cancellationToken),
            cancellationToken);

    /// <summary>
    /// Soft-deletes the rows with a given <c>source_file</c> whose natural key is not listed, and returns how many. An
    /// empty list deletes nothing.
    /// </summary>
    public async Task<long> SoftDeleteMissingAsync(
        string column, string sourceFile, IEnumerable<object> keys, CancellationToken cancellationToken = default) =>
        await Store.Compound.SoftDeleteMissingAsync(_name, column, sourceFile, keys, cancellationToken);

    /// <summary>
    /// Adds a row to a junction table unless it is there, without hooks or audit. Returns whether it is new.
    /// </summary>
    /// <param name="values">The two keys, and any other columns of the link.</param>
    /// <param name="upsert">Whether an existing link takes the other columns' values.</param>
    /// <param name="cancellationToken">Cancels the write.</param>
    public Task<bool> LinkAsync(object values, bool upsert = false, CancellationToken cancellationToken = default) =>
        UseAsync(
            async table => await Store.Compound.LinkAsync(_name, Given(table, values), upsert, cancellationToken),
            cancellationToken);

    /// <summary>Removes the rows that have all the given values, without hooks or audit. Returns how many.</summary>
    public async Task<long> UnlinkAsync(object values, CancellationToken cancellationToken = default)
    {
        var (writer, given) = (Store.Writer, Row.From(values));
        var draft = await writer.DraftAsync(_name, given, cancellationToken);

        // A condition that is ignored would delete more than was asked for.
        var computed = Array.Find(given.Shape.Names, column => draft.Table.Column(column).IsGenerated);
        return computed is not null
            ? throw new LatticeException($"'{_name}.{computed}' is computed. Name the link by its stored columns.")
            : await writer.UnlinkAsync(draft, cancellationToken);
    }

    private static Query AsQuery(object query) => query as Query ?? Query.All.Where(query);

    private static string KeyText(Row? key) => key is { Count: > 0 } ? ValueText.Of(key.Cells[0]) : "";

    // A record cannot leave a member out, so a key that the table would make up is "not given" while it is unset.
    private static Row Given(TableModel table, object values)
    {
        var row = Row.From(values);
        return IsRecord(values) && (table.GeneratesUuid || table.HasNumberedKey)
            && Array.Exists(row.Cells, IsUnset)
                ? row.Without((member, value) => IsUnset(value) && table.IsKey(member))
                : row;

        static bool IsUnset(object? value) => value is null or 0 or 0L or "" || Guid.Empty.Equals(value);
    }

    private static Row NewRow(TableModel table, object values)
    {
        var row = Given(table, values);
        return IsRecord(values) && Array.IndexOf(row.Cells, null) >= 0 ? row.Without((_, value) => value is null) : row;
    }

    private static bool IsRecord(object values) => values is T and not Row;

    private async Task<long> WriteManyAsync(
        object source, IAsyncEnumerable<object> rows, bool upsert, CancellationToken cancellationToken)
    {
        var table = await Store.Catalog.ReloadAsync(_name, cancellationToken);
        var given = rows.Select(row => upsert ? Given(table, row) : NewRow(table, row));
        return await Store.Compound.WriteManyAsync(_name, source, given, upsert, cancellationToken);
    }

    private Task<TResult> UseAsync<TResult>(
        Func<TableModel, ValueTask<TResult>> call, CancellationToken cancellationToken) =>
        Store.Catalog.UseAsync(_name, call, cancellationToken);

    private Task<TResult> InTransactionAsync<TResult>(
        Func<TableModel, ValueTask<TResult>> call, CancellationToken cancellationToken) =>
        Store.Transactions.WriteAsync(_ => UseAsync(call, cancellationToken), cancellationToken);

    private async ValueTask<Row?> InsertRowAsync(TableModel table, object values, CancellationToken cancellationToken)
    {
        var writer = Store.Writer;
        var draft = await writer.DraftAsync(_name, NewRow(table, values), cancellationToken);
        return await writer.InsertAsync(draft, InsertMode.Plain, cancellationToken);
    }

    private async ValueTask<Row?> UpdateRowAsync(
        TableModel table, object key, object values, CancellationToken cancellationToken)
    {
        var writer = Store.Writer;
        var draft = await writer.DraftAsync(_name, Given(table, values), cancellationToken);
        return await writer.UpdateAsync(draft, draft.Table.KeyFrom(key), cancellationToken);
    }
}
