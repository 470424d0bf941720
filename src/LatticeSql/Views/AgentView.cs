using LatticeSql.Output;
using LatticeSql.Packs;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Views;
using LatticeSql.Writeback.Policy;

namespace LatticeSql;

/// <summary>
/// The database as it may be handed to a model: the declared tables, without hidden columns, encrypted values,
/// protected rows or Lattice's own tables, and with writes held to a policy. No filter, order or error tells more.
/// </summary>
/// <remarks>Safe to keep and to use from many threads. It follows changes of the config and of the schema.</remarks>
public sealed class AgentView
{
    private readonly Lattice _lattice;
    private readonly ViewOptions _options;
    private volatile Reach? _reach;

    internal AgentView(Lattice lattice, ViewOptions options) => (_lattice, _options) = (lattice, options);

    /// <summary>The tables that may be read or written.</summary>
    /// <exception cref="LatticeException">The entity does not exist, or the policy names what does not.</exception>
    public async Task<IReadOnlyList<VisibleTable>> TablesAsync(CancellationToken cancellationToken = default) =>
        (await ReachAsync(cancellationToken)).Tables;

    /// <summary>One table that may be read.</summary>
    public async Task<VisibleTable> TableAsync(string table, CancellationToken cancellationToken = default) =>
        (await ReachAsync(cancellationToken)).Readable(table);

    /// <summary>The folder of the entity that it is bound to, or null.</summary>
    public async Task<string?> EntityAsync(CancellationToken cancellationToken = default) =>
        (await ReachAsync(cancellationToken)).Self?.Place.Folder;

    /// <summary>The rows that match. Soft-deleted ones are left out unless the query asks for them.</summary>
    public Task<IReadOnlyList<Row>> QueryAsync(
        string table, Query query, CancellationToken cancellationToken = default) =>
        ReadAsync<IReadOnlyList<Row>>(
            table,
            query,
            async (snapshot, model, narrowed) =>
            {
                using var cursor = await snapshot.OpenPageAsync(model, narrowed);
                var rows = await cursor.ReadAsync(int.MaxValue, cancellationToken);
                return rows.ConvertAll(row => snapshot.Curtain.Show(model, row, decrypt: false));
            },
            cancellationToken);

    /// <summary>How many rows match. With <see cref="Query.Take"/>, counting stops there.</summary>
    public Task<long> CountAsync(string table, Query query, CancellationToken cancellationToken = default) =>
        ReadAsync(
            table,
            query,
            (snapshot, model, narrowed) => snapshot.CountAsync(model, narrowed).AsTask(),
            cancellationToken);

    /// <summary>The row that a <see cref="SessionWrite.Target"/> names, soft-deleted or not, or null.</summary>
    public async Task<Row?> GetAsync(string table, string target, CancellationToken cancellationToken = default)
    {
        var key = KeyOf(await TableAsync(table, cancellationToken), target);
        var rows = await QueryAsync(table, Query.All.Where(key).Live(false).Take(1), cancellationToken);
        return rows is [var row] ? row : null;
    }

    /// <inheritdoc cref="Lattice.SearchAsync"/>
    public async Task<SearchResult> SearchAsync(
        string query, SearchOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(query);
        _lattice.RefuseInsideTransaction();
        var reach = await ReachAsync(cancellationToken);
        options ??= new();
        if (options.Table is { } name)
        {
            var table = reach.Readable(name);
            table.RefuseProbing(options.Filters.Select(filter => filter.Column));
            options = options with { Table = table.Name, Filters = [.. options.Filters, .. table.Fence] };
        }
        else if (options.Filters.Count > 0)
        {
            throw new LatticeException("A search with filters needs a table. Name one.");
        }

        return await reach.Store.Searcher.SearchAsync(
            query, options, cancellationToken, table => reach.Find(table) is { Fence: [] });
    }

    /// <summary>An entity's context within a budget, as <see cref="Lattice.PackAsync"/> makes it.</summary>
    /// <param name="slug">The entity's slug or key; null for the one that the view is bound to.</param>
    /// <param name="options">The task and the budget.</param>
    /// <param name="cancellationToken">Cancels it.</param>
    public async Task<ContextPack> PackAsync(
        string? slug, PackOptions? options = null, CancellationToken cancellationToken = default)
    {
        _lattice.RefuseInsideTransaction();
        var reach = await ReachAsync(cancellationToken);
        var packer = new Packer(_lattice, reach.Store, options ?? new(), cancellationToken)
        {
            Source = reach.Censored,
            Plans = reach.Plans,
        };
        if (!string.IsNullOrEmpty(slug))
        {
            return await packer.PackAsync(slug, entity => reach.Admits(entity.Context.Table.Name, entity.Place.Id));
        }

        var self = reach.Self ?? throw new LatticeException("No entity is bound. Give the slug of one.");
        return await packer.PackAsync(self.Place.KeyText, self.IsSameAs);
    }

    /// <summary>Applies a write, if the policy allows it, with an entry in the history.</summary>
    public async Task<WriteResult> WriteAsync(SessionWrite write, CancellationToken cancellationToken = default)
    {
        var reach = await ReachAsync(cancellationToken);
        if (reach.Self is not { } self)
        {
            return reach.Allow.GetValueOrDefault(write.Table)?.Own is null
                ? await ApplyAsync(new Agent(_options.Source, null))
                : new WriteResult(
                    write.Table,
                    null,
                    $"Rows of `{write.Table}` belong to an entity, and none is bound. Ask the person to name one, "
                    + "with `--entity` or `mcp.entity`.");
        }

        var key = self.Stored.Find(self.Context.Anchor.Column.Name);
        return await ApplyAsync(new Agent($"{_options.Source}:{self.Place.Folder}", key));

        Task<WriteResult> ApplyAsync(Agent agent) =>
            new AgentWrites(reach.Store, reach.Allow).TryAsync(write, agent, cancellationToken);
    }

    /// <summary>The changes to what may be read, newest first.</summary>
    /// <param name="table">Only those of this table.</param>
    /// <param name="target">Only those of this row of it.</param>
    /// <param name="limit">No more than this many.</param>
    /// <param name="before">Only those with a lower number, for the next page.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public async Task<IReadOnlyList<HistoryEntry>> HistoryAsync(
        string? table = null,
        string? target = null,
        int limit = 50,
        long? before = null,
        CancellationToken cancellationToken = default)
    {
        var reach = await ReachAsync(cancellationToken);
        var query = Query.All.Where(Filter.Lt("id", before ?? long.MaxValue)).OrderByDescending("id").Take(limit);
        List<VisibleTable> tables = table is null
            ? [.. reach.Tables.Where(visible => visible.IsReadable)]
            : [reach.Readable(table)];
        if (target is not null)
        {
            var key = KeyOf(table is null ? throw new LatticeException("A key needs its table.") : tables[0], target);
            query = query.Where(Filter.Eq("key", TableModel.Describe(key)));
        }

        var open = tables.Where(visible => visible.Fence is []).Select(visible => visible.Name);
        var entries = await WriteHistory.ReadAsync(
            reach.Store, query.Where(Filter.In("tbl", open).WithoutIndex(table is null)), cancellationToken);
        if (tables.Find(visible => visible.Fence is not []) is { } own)
        {
            var key = TableModel.Describe(own.Model.KeyOf(reach.Self!.Stored));
            var ownRow = query.Where(Filter.Eq("tbl", own.Name), Filter.Eq("key", key));
            entries.AddRange(await WriteHistory.ReadAsync(reach.Store, ownRow, cancellationToken));
        }

        return [.. entries.OrderByDescending(entry => entry.Id).Take(limit)];
    }

    /// <summary>The files that have been rendered into a folder, as far as they may be read.</summary>
    public FileTree Files(string outputFolder) => new(_lattice, this, new OutputFolder(outputFolder));

    internal Task<Reach> ReachAsync(CancellationToken cancellationToken)
    {
        var store = _lattice.Store;
        return store.Transactions.ReadAsync(
            session => ReachAsync(store, session, cancellationToken), cancellationToken);
    }

    private static Row KeyOf(VisibleTable table, string target) => table.Key.Count > 0
        ? ColumnValues.Key(table.Model, target)
        : throw new LatticeException($"'{table.Name}' has no key by which to name a row. Use a filter.");

    private Task<T> ReadAsync<T>(
        string name, Query query, Func<Snapshot, TableModel, Query, Task<T>> read, CancellationToken cancellationToken)
    {
        var store = _lattice.Store;
        return store.Transactions.ReadAsync(
            async session =>
            {
                var table = (await ReachAsync(store, session, cancellationToken)).Readable(name);
                table.RefuseProbing(
                    query.Filters.Select(filter => filter.Column).Concat(query.Order.Select(by => by.Column)));
                var narrowed = query.Where(table.Fence).Live(query.OnlyLive ?? true);
                return await read(new Snapshot(_lattice, store, session, cancellationToken), table.Model, narrowed);
            },
            cancellationToken);
    }

    private async Task<Reach> ReachAsync(Store store, Session session, CancellationToken cancellationToken)
    {
        var schema = await store.Database.Schema.StampAsync(session, cancellationToken);
        var known = _reach;
        if (known?.Store == store && known.Schema == schema)
        {
            return known;
        }

        var secrecy =
            _options.IsOwner ? Secrecy.OfOwner : await Secrecy.OfAgentAsync(store, session, cancellationToken);
        var reach = new Reach(store, schema, secrecy, await SelfAsync(store, session, known, cancellationToken));
        await reach.FillAsync(session, _options, cancellationToken);
        return _reach = reach;
    }

    private async Task<Entity?> SelfAsync(
        Store store, Session session, Reach? known, CancellationToken cancellationToken)
    {
        if (_options.IsOwner || (_options.Entity ?? store.Definitions.Mcp.Entity) is not { } slug)
        {
            return null;
        }

        // Once found, it stays the same entity, even if it is renamed and another takes its slug.
        var isSameSlug = slug == (_options.Entity ?? known?.Store.Definitions.Mcp.Entity);
        var snapshot = new Snapshot(_lattice, store, session, cancellationToken);
        return isSameSlug && known?.Self is { } self ? self : await EntityFinder.FindAsync(
            await EntityFinder.PlanAsync(store, cancellationToken), snapshot, slug);
    }
}
