using System.Collections.Concurrent;
using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>The tables that have been used so far, each read from the database once.</summary>
internal sealed class Catalog(Transactions transactions, Definitions definitions)
{
    private readonly ConcurrentDictionary<string, TableModel> _tables = new(SqlName.Comparer);

    public ValueTask<TableModel> GetAsync(string table, CancellationToken cancellationToken) =>
        _tables.TryGetValue(table, out var known) ? new(known) : ReloadAsync(table, cancellationToken);

    /// <summary>Reads a table anew. A column that seems to be missing may have been added by another program.</summary>
    public async ValueTask<TableModel> ReloadAsync(string table, CancellationToken cancellationToken)
    {
        var schema = transactions.Database.Schema;
        using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
        if (await schema.DescribeAsync(lease.Session, table, cancellationToken) is { } info)
        {
            return _tables[table] = new TableModel(info, definitions);
        }

        var tables = await schema.TablesAsync(lease.Session, cancellationToken);
        throw new LatticeException($"The database has no table '{table}'. {Spelling.Suggest(table, tables)}");
    }

    public void Forget() => _tables.Clear();
}
