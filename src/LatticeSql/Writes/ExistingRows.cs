using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

/// <summary>
/// Finds rows by some columns, many times over. Unless those are the table's key they may have no index, or be
/// encrypted, so then the table is read once into a map from their values to its key.
/// </summary>
internal sealed class ExistingRows
{
    private readonly Store _store;
    private readonly TableModel _table;
    private readonly Tie[] _columns;
    private readonly CancellationToken _cancellationToken;
    private Dictionary<string, Row?>? _keys;

    private ExistingRows(Store store, TableModel table, string[] columns, CancellationToken cancellationToken)
    {
        (_store, _table, _cancellationToken) = (store, table, cancellationToken);
        _columns = [.. columns.Select(table.Column).Select(column => new Tie(table, column, column.IgnoresCase))];
    }

    /// <summary>Call it in a transaction. Rows that are added afterwards may not be found.</summary>
    public static async Task<ExistingRows> OpenAsync(
        Store store, TableModel table, string[] columns, CancellationToken cancellationToken)
    {
        var rows = new ExistingRows(store, table, columns, cancellationToken);
        if (table.Key.Names.Length == 0)
        {
            throw new LatticeException(
                $"Table '{table.Name}' has no key, so its rows cannot be updated. Name its columns in primaryKey.");
        }

        var primary = table.Info.PrimaryKey.ToHashSet();
        if (!primary.SetEquals(columns) || !primary.SetEquals(table.Key.Names))
        {
            await rows.MapAsync();
        }

        return rows;
    }

    /// <summary>The row that has these values in the columns, decrypted, or null.</summary>
    public async ValueTask<Row?> FindAsync(Row values)
    {
        var key = _keys is null ? _table.KeyOf(values)
            : !_keys.TryGetValue(Spell(values), out var known) ? null
            : known ?? throw new LatticeException(
                $"Several rows of '{_table.Name}' have this '{_columns[0].Column.Name}'. " +
                "Match by columns that tell them apart.");
        return key is null ? null : await _store.Reader.GetAsync(_table, key, _cancellationToken);
    }

    private string Spell(Row row) => string.Join('\0', _columns.Select(tie => tie.KeyOf(row)));

    // A soft-deleted row is not matched, so one that comes again is a new row.
    private async Task MapAsync()
    {
        _keys = [];
        using var lease = await _store.Transactions.RentAsync(forWriting: false, _cancellationToken);
        var names = _table.Key.Names.Union(_columns.Select(tie => tie.Column.Name)).Select(_table.Qualify);
        var select = new QuerySql(_store.Database, _table, $"SELECT {string.Join(", ", names)}");
        var live = select.Where(Query.All.Live()).ToCommand();
        using var cursor = await lease.Session.OpenAsync(live, _cancellationToken);
        while (await cursor.ReadAsync(Snapshot.ReadAtOnce, _cancellationToken) is { Count: > 0 } rows)
        {
            foreach (var row in rows)
            {
                var spelling = Spell(_store.Curtain.Reveal(_table, row));
                _keys[spelling] = _keys.ContainsKey(spelling) ? null : _table.KeyOf(row);
            }
        }
    }
}
