using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.History;

/// <summary>Finds the rows that point at a row by a foreign key, and that its deletion may take along.</summary>
internal sealed class Dependents(Transactions transactions, Catalog catalog, CancellationToken cancellationToken)
{
    private List<(string Child, ForeignKeyInfo Key)>? _links;

    /// <summary>Those that point at the row itself, as they are stored.</summary>
    public async Task<List<(TableModel Table, Row Row)>> OfAsync(TableModel table, Row row, int? mostOfATable = null)
    {
        List<(TableModel, Row)> found = [];
        foreach (var (name, link) in (await LinksAsync()).Where(link => SqlName.Same(link.Key.Table, table.Name)))
        {
            var targets = link.References.Count > 0 ? link.References : table.Info.PrimaryKey;
            var filters = link.Columns.Zip(targets, (column, target) => Filter.Eq(column, row.Find(target))).ToList();
            if (filters.Count > 0 && filters.TrueForAll(filter => filter.Value is not null))
            {
                var child = await catalog.GetAsync(name, cancellationToken);
                var select = new QuerySql(transactions.Database, child).Where(Query.All.Where(filters));
                using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
                var rows = await lease.Session.QueryAsync(select.Page(mostOfATable, 0).ToCommand(), cancellationToken);
                found.AddRange(rows.Select(stored => (child, stored)));
            }
        }

        return found;
    }

    /// <summary>Those at any distance, each once, the farthest first.</summary>
    public async Task<List<(TableModel Table, Row Row)>> AllOfAsync(TableModel table, Row row)
    {
        List<(TableModel Table, Row Row)> found = [(table, row)];
        HashSet<string> seen = [table.Name + row];
        for (var i = 0; i < found.Count; i++)
        {
            var children = await OfAsync(found[i].Table, found[i].Row);
            found.AddRange(children.Where(child => seen.Add(child.Table.Name + child.Row)));
        }

        return [.. found.Skip(1).Reverse()];
    }

    private async Task<List<(string Child, ForeignKeyInfo Key)>> LinksAsync()
    {
        if (_links is null)
        {
            var schema = transactions.Database.Schema;
            using var lease = await transactions.RentAsync(forWriting: false, cancellationToken);
            _links = [];
            foreach (var name in await schema.TablesAsync(lease.Session, cancellationToken))
            {
                var keys = await schema.ForeignKeysAsync(lease.Session, name, cancellationToken);
                _links.AddRange(keys.Select(key => (name, key)));
            }
        }

        return _links;
    }
}
