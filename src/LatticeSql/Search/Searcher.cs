using System.Collections.Concurrent;
using LatticeSql.Schema;
using LatticeSql.Search.Index;
using LatticeSql.Search.Ranking;
using LatticeSql.Storage;

namespace LatticeSql.Search;

/// <summary>How a ranking came about.</summary>
internal sealed record SearchNotes(SearchMode Mode, int Behind, List<string> Warnings);

/// <summary>Runs searches on one store: catch up with the log, embed, rank.</summary>
internal sealed class Searcher(Store store)
{
    private const int Attempts = 3;

    private readonly ConcurrentDictionary<string, Follower> _followers = new(SqlName.Comparer);

    public async Task<SearchResult> SearchAsync(
        string query, SearchOptions options, CancellationToken cancellationToken, Predicate<string>? mayRead = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Limit);
        var names = options.Table is { } name ? [name] : await DefaultTablesAsync(mayRead, cancellationToken);
        var (hits, notes) = await RankAsync(
            names,
            query,
            options,
            ranked => store.Transactions.ReadAsync(
                new HitReader(ranked, options, cancellationToken).ReadAsync, cancellationToken),
            cancellationToken);
        return new SearchResult(hits, notes.Mode, notes.Behind, notes.Warnings);
    }

    /// <summary>Scores some tables' rows, and lets the caller read the scores while the index stands still.</summary>
    public async Task<(T Result, SearchNotes Notes)> RankAsync<T>(
        IReadOnlyList<string> names,
        string query,
        SearchOptions options,
        Func<List<Ranked>, Task<T>> read,
        CancellationToken cancellationToken)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var targets = await CatchUpAsync(names, options, cancellationToken);
                var notes = await EmbedAsync(targets, query, options, cancellationToken);
                var result = await store.Database.SearchIndex.ReadAsync(
                    async parts => await read(await Ranker.RankAsync(parts, targets, query, notes.Mode)),
                    cancellationToken);
                return (result, notes);
            }
            catch (StaleIndexException)
            {
                _followers.Clear();
                if (attempt == Attempts)
                {
                    throw;
                }
            }
        }
    }

    /// <summary>What is amiss in the definitions. It reads no index and loads no model.</summary>
    public async Task<List<string>> CheckAsync(CancellationToken cancellationToken)
    {
        List<string> warnings = [];
        foreach (var declared in store.Definitions.Tables.Where(table => table.Search.IsAskedFor))
        {
            var table = await store.Catalog.GetAsync(declared.Name, cancellationToken);
            warnings.AddRange(new SearchedTable(store, table).Warnings);
        }

        return warnings;
    }

    private static SearchMode ModeFor(List<Target> targets, SearchMode? asked)
    {
        var modes = targets.Select(target => target.Table.Mode).Distinct().ToList();
        if (asked is SearchMode.Semantic or SearchMode.Hybrid && modes is [SearchMode.Keyword])
        {
            var which = targets is [var only] ? $"'{only.Table.Name}' has no" : "No table has";
            throw new LatticeException($"{which} embeddings. Add 'embeddings: true' to it, or search by keyword.");
        }

        return asked ?? (modes is [var common] ? common : SearchMode.Hybrid);
    }

    /// <summary>The tables that ask for search or, if none does, all that are declared. None is protected.</summary>
    private async ValueTask<List<string>> DefaultTablesAsync(
        Predicate<string>? mayRead, CancellationToken cancellationToken)
    {
        var tables = store.Definitions.Tables.Where(table => !table.IsManaged).ToList();
        var asking = tables.Exists(table => table is { Search.IsAskedFor: true, IsOfPackage: false })
            ? tables.FindAll(table => table.Search.IsAskedFor).ConvertAll(table => table.Name)
            : [];
        var declared = tables.Select(table => table.Name)
            .Union(store.Definitions.Contexts.Select(context => context.Table), SqlName.Comparer)
            .Except(tables.Where(table => table.Search.IsLeftOut).Select(table => table.Name), SqlName.Comparer);
        List<string> names = [];
        foreach (var name in asking.Count > 0 ? asking : declared)
        {
            var table = await store.Catalog.GetAsync(name, cancellationToken);
            if (table is { IsProtected: false, IsManaged: false } && mayRead?.Invoke(name) != false
                && (asking.Count > 0 || SearchedTable.CanSearch(table)))
            {
                names.Add(name);
            }
        }

        return names.Count > 0
            ? names
            : throw new LatticeException("No table is searchable. Name one, or add 'fts: true' to an entity.");
    }

    private async ValueTask<List<Target>> CatchUpAsync(
        IReadOnlyList<string> names, SearchOptions options, CancellationToken cancellationToken)
    {
        var version = await store.Database.VersionAsync(cancellationToken);
        List<Target> targets = [];
        string? lacking = null;
        foreach (var name in names)
        {
            var follower = _followers.GetOrAdd(name, static (name, store) => new Follower(store, name), store);
            var table = await follower.BindAsync(version, cancellationToken);
            if (options.Filters.FirstOrDefault(filter => !table.Table.Has(filter.Column)) is { } unknown)
            {
                lacking ??= table.Table.NoSuchColumn(unknown.Column);
                continue;
            }

            var filtered = options.Filters.Select(filter => table.Table.Column(filter.Column).Name);
            if (filtered.FirstOrDefault(table.Table.IsSecret) is { } secret)
            {
                throw new LatticeException($"'{table.Name}.{secret}' is secret. Filter by another column.");
            }

            try
            {
                await follower.CatchUpAsync(table, version, options.Progress, cancellationToken);
            }
            catch (DatabaseException error) when (error.IsCausedByStatement)
            {
                throw new LatticeException(
                    $"Cannot search '{name}'. {error.Message} Mend it, or set fts: false.", error);
            }
            targets.Add(new Target(table, follower.Vectors, null));
        }

        return targets.Count > 0 || lacking is null ? targets : throw new LatticeException(lacking);
    }

    /// <summary>Gives the targets their query vectors, if the mode needs them and the models work.</summary>
    private async ValueTask<SearchNotes> EmbedAsync(
        List<Target> targets, string query, SearchOptions options, CancellationToken cancellationToken)
    {
        var (file, mode, behind) = (store.Database.SearchIndex, ModeFor(targets, options.Mode), 0);
        List<string> warnings = [.. targets.SelectMany(target => target.Table.Warnings)];
        warnings.AddRange(file.Shortfall is null ? [] : [file.Shortfall]);
        if (mode == SearchMode.Keyword || string.IsNullOrWhiteSpace(query))
        {
            return new SearchNotes(mode, 0, warnings);
        }

        var embedder = new Embedder(file, options, cancellationToken);
        var hasFailed = false;
        for (var i = 0; i < targets.Count; i++)
        {
            if (targets[i].Table is not { Model: { } model } table)
            {
                continue;
            }

            try
            {
                var vector = await embedder.QueryAsync(model, query);
                behind += await embedder.CatchUpAsync(table, vector.Length);
                targets[i] = targets[i] with { Query = vector };
            }
            catch (EmbeddingException error) when (options.Mode != SearchMode.Semantic)
            {
                warnings.Add($"'{table.Name}' was searched by keyword only. {error.Message}");
                (hasFailed, behind) = (true, behind + await embedder.WaitingAsync(table));
            }
        }

        if (behind > 0)
        {
            var count = behind == 1 ? "1 passage is" : $"{behind} passages are";
            warnings.Add($"The search is behind: {count} not embedded yet. {embedder.Failure ?? "Search again."}");
        }

        var fallback = targets.Exists(target => target.Query is not null) ? SearchMode.Hybrid : SearchMode.Keyword;
        return new SearchNotes(hasFailed ? fallback : mode, behind, warnings);
    }
}
