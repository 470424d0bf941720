using System.Collections.Concurrent;
using LatticeSql.Packs;
using LatticeSql.Rendering.Plans;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writeback;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Views;

/// <summary>What a view may read and write, under one set of definitions and one schema.</summary>
internal sealed class Reach(Store store, string schema, Secrecy secrecy, Entity? self)
{
    private readonly Dictionary<string, Permission> _allow = new(SqlName.Comparer);
    private readonly List<VisibleTable> _tables = [];

    public Store Store => store;

    public string Schema => schema;

    public Secrecy Secrecy => secrecy;

    /// <summary>The entity that the view is bound to.</summary>
    public Entity? Self => self;

    public IReadOnlyList<VisibleTable> Tables => _tables;

    public IReadOnlyDictionary<string, Permission> Allow => _allow;

    /// <summary>The store from which context packs are read.</summary>
    public Store Censored => field ??= new Store(secrecy.Censor(store.Definitions), store.Transactions, store.Events);

    /// <inheritdoc cref="Packer.Plans"/>
    public ConcurrentQueue<Plan> Plans { get; } = [];

    /// <summary>Finds the tables. Call it once, in the snapshot whose schema this is.</summary>
    public async Task FillAsync(Session session, ViewOptions options, CancellationToken cancellationToken)
    {
        var definitions = store.Definitions;
        var policy = options.IsOwner ? [] : (options.Allow ?? definitions.Mcp.Allow).ToList();
        var readable = await ModelsAsync(Declared(definitions, options.IsOwner), cancellationToken);
        readable.RemoveAll(table => table.IsManaged || (secrecy.Guards(table.Name) && !IsOwnTable(table)));
        foreach (var table in options.IsOwner ? readable.FindAll(table => table.Info.Kind == TableKind.Table) : [])
        {
            _allow[table.Name] = OwnersPermission(table);
        }

        foreach (var (name, permission) in policy)
        {
            _allow[name] = permission;
        }

        var writable = await ModelsAsync(_allow.Keys, cancellationToken);
        foreach (var table in writable.Where(table => _allow.ContainsKey(table.Name)))
        {
            AgentWrites.Check(table, _allow[table.Name]);
            _allow[table.Name] = WithoutProbes(table, _allow[table.Name]);
        }

        foreach (var table in readable.UnionBy(writable, table => table.Name))
        {
            var isReadable = readable.Contains(table);
            var links = await Links.OfAsync(store, session, table, cancellationToken);
            _tables.Add(Describe(table, isReadable, column => ParentOf(column, links, readable)));
        }
    }

    /// <summary>A table that may be read. One that is out of reach gets the same answer as none.</summary>
    public VisibleTable Readable(string name) => Find(name) ?? throw new LatticeException(
        $"There is no table {Refusal.Quote(name)} to read. "
        + Spelling.Suggest(name, _tables.Where(table => table.IsReadable).Select(table => table.Name)));

    public VisibleTable? Find(string name) => _tables.Find(table => table.IsReadable && SqlName.Same(table.Name, name));

    /// <summary>Whether an entity's row, context and files may be read.</summary>
    public bool Admits(string table, string id) =>
        !secrecy.Guards(table) || (self?.Context.Table.Name == table && self.Place.Id == id);

    private static IEnumerable<string> Declared(Definitions definitions, bool isOwner)
    {
        var declared = definitions.Tables.Select(table => table.Name)
            .Concat(definitions.Contexts.Select(context => context.Table));
        var sessions = definitions.Writebacks.OfType<SessionWriteback>();
        return !isOwner ? declared : declared
            .Concat(Links.OfSources(definitions).SelectMany(link => new[] { link.Table, link.Parent }))
            .Concat(sessions.SelectMany(session => session.Allow.Keys.Append(session.Log?.Table)).OfType<string>())
            .Concat(definitions.Mcp.Allow.Keys);
    }

    private static Permission OwnersPermission(TableModel table) => new()
    {
        Columns =
        [
            .. AgentWrites.Offered(table, new()).Select(column => column.Name).Where(name => !table.IsSecret(name)),
        ],
    };

    /// <summary>
    /// Whether a write succeeds would tell of a hidden value, so only a policy that names it may set one.
    /// </summary>
    private static Permission WithoutProbes(TableModel table, Permission permission) => permission with
    {
        Columns = permission.Columns
            ?? (table.Hidden.Count == 0 ? null : [.. new FieldSet(table, permission, []).Settable]),
        Operations = table.Key.Names.Length == 0 || table.Hidden.Overlaps(table.Key.Names)
            ? permission.Operations & WriteOperations.Insert
            : permission.Operations,
    };

    private static ColumnReference? ParentOf(string column, List<Link> links, List<TableModel> readable) => (
        from link in links
        where SqlName.Same(link.Column, column)
        join parent in readable on link.Parent.ToUpperInvariant() equals parent.Name.ToUpperInvariant()
        let target = parent.Info.Find(link.ParentColumn ?? parent.Anchor.Name)
        where target is not null && !parent.IsSecret(target.Name)
        select new ColumnReference(parent.Name, target.Name)).FirstOrDefault();

    private bool IsOwnTable(TableModel table) => self?.Context.Table.Name == table.Name && table.Key.Names.Length > 0;

    private async Task<List<TableModel>> ModelsAsync(IEnumerable<string> names, CancellationToken cancellationToken)
    {
        List<TableModel> tables = [];
        foreach (var name in names.Distinct(SqlName.Comparer).Where(name => !SqlName.IsInternal(name)))
        {
            tables.Add(await store.Catalog.ReloadAsync(name, cancellationToken));
        }

        return tables;
    }

    private VisibleTable Describe(TableModel table, bool isReadable, Func<string, ColumnReference?> parentOf)
    {
        var permission = _allow.GetValueOrDefault(table.Name);
        var own = permission?.Own is { } owner ? table.Column(owner).Name : null;
        var operations = permission is null || (own is not null && self is null) ? 0 : permission.Operations;
        var settable = (operations & (WriteOperations.Insert | WriteOperations.Update)) == 0
            ? []
            : new FieldSet(table, permission!, []).Settable.Where(name => name != own).ToHashSet();
        var columns =
            from column in table.Info.Columns
            where !table.Hidden.Contains(column.Name) && (isReadable || settable.Contains(column.Name))
            let isMadeUp = table.IsKey(column.Name) && (table.GeneratesUuid || table.HasNumberedKey)
            select new VisibleColumn(new ColumnDescription(table, column))
            {
                IsRequired = column is { NotNull: true, Default: null, IsGenerated: false } && !isMadeUp,
                IsNullable = !column.NotNull,
                IsWritable = settable.Contains(column.Name),
                References = parentOf(column.Name),
            };
        return new VisibleTable(table)
        {
            Columns = [.. columns],
            IsReadable = isReadable,
            HasFolders = store.Definitions.Contexts.Any(context => SqlName.Same(context.Table, table.Name)),
            Operations = table.HasRewards ? operations : operations & ~WriteOperations.Reward,
            Own = own,
            Fence = isReadable && secrecy.Guards(table.Name)
                ? [.. table.KeyOf(self!.Stored).Select(cell => Filter.Eq(cell.Key, cell.Value))]
                : [],
        };
    }
}
