using System.Collections.Concurrent;
using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>
/// The tables that have been used so far. Another program or a rollback may have changed one since it was read.
/// </summary>
internal sealed class Catalog(Transactions transactions, Definitions definitions)
{
    // By exact spelling, as only the database knows which spellings name the same table.
    private readonly ConcurrentDictionary<string, TableModel> _tables = new();

    private SchemaReader Schema => transactions.Database.Schema;

    /// <summary>A table as it was last seen.</summary>
    public ValueTask<TableModel> GetAsync(string table, CancellationToken cancellationToken) =>
        _tables.TryGetValue(table, out var known) ? new(known) : ReloadAsync(table, cancellationToken);

    /// <summary>A table as it is now. If it has not changed, that costs one query.</summary>
    public async ValueTask<TableModel> ReloadAsync(string table, CancellationToken cancellationToken)
    {
        using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
        if (_tables.TryGetValue(table, out var known))
        {
            if (await Schema.IsCurrentAsync(lease.Session, known.Info, cancellationToken))
            {
                return known;
            }

            Forget();
        }

        if (await Schema.DescribeAsync(lease.Session, table, cancellationToken) is { } info)
        {
            return _tables[table] = new TableModel(info, definitions);
        }

        var tables = await Schema.TablesAsync(lease.Session, cancellationToken);
        throw new LatticeException($"The database has no table '{table}'. {Spelling.Suggest(table, tables)}");
    }

    /// <summary>
    /// Makes a call on a table as it was last seen and, if its SQL no longer fits, once more on the table as it is.
    /// </summary>
    public async Task<T> UseAsync<T>(
        string table, Func<TableModel, ValueTask<T>> call, CancellationToken cancellationToken)
    {
        var known = await GetAsync(table, cancellationToken);
        try
        {
            return await call(known);
        }
        catch (DatabaseException error) when (error.Failure == DatabaseFailure.Statement)
        {
            Forget();
            var current = await GetAsync(table, cancellationToken);
            if (current.Info.Sql == known.Info.Sql && current.Shape.Signature == known.Shape.Signature)
            {
                throw;
            }

            return await call(current);
        }
    }

    /// <summary>Throws if the definitions name a column that its table does not have.</summary>
    public Task CheckAsync(CancellationToken cancellationToken) => transactions.ReadAsync(
        async session =>
        {
            var defined = definitions.Tables.Select(table => table.Name)
                .Concat(definitions.Contexts.Select(context => context.Table));
            var existing = await Schema.TablesAsync(session, cancellationToken);
            foreach (var table in existing.Intersect(defined, SqlName.Comparer))
            {
                await GetAsync(table, cancellationToken);
            }

            return true;
        },
        cancellationToken);

    public void Forget() => _tables.Clear();
}
