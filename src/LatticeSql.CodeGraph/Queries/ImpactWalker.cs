using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>Walks from symbols up to all that call them.</summary>
internal sealed class ImpactWalker(GraphReader graph)
{
    /// <summary>The symbols that something calls, among those that the walk has left.</summary>
    private readonly HashSet<long> _called = [];

    public async Task<CodeImpact> OfSymbolAsync(string name) =>
        await OfAsync(await new Neighbours(graph).WithMembersAsync(await new SymbolFinder(graph).GetAsync(name)));

    public async Task<List<string>> FlowsAsync(HashSet<long> keys) => FlowsOf(await ReachAsync(keys));

    /// <param name="keys">What changes.</param>
    /// <param name="changed">For a diff, the same as symbols.</param>
    /// <param name="removed">For a diff, what is gone, with the symbols that still call its name.</param>
    public async Task<CodeImpact> OfAsync(
        HashSet<long> keys, List<CodeSymbol>? changed = null, (List<string> Ids, List<long> Callers)? removed = null)
    {
        var orphans = removed?.Callers ?? [];
        var ends = (await graph.EdgesAsync(keys, areIncoming: true, withGuesses: true))
            .Select(edge => (Other: edge.Source, edge.Kind))
            .Concat(orphans.Select(caller => (Other: caller, Kind: EdgeKind.Guess)));
        var direct = await new Neighbours(graph).LinksAsync(ends.Where(end => !keys.Contains(end.Other)));
        var depths = await ReachAsync([.. keys, .. orphans]);
        var reached = CodeSymbol.InOrder((await graph.SymbolsAsync(depths.Keys)).Values, symbol => symbol).ToList();
        var shown = direct.Select(link => link.Symbol.Key).Concat(keys).ToHashSet();
        var testFiles = reached.Select(symbol => symbol.File).Distinct().Where(graph.IsTest).ToHashSet();
        return new CodeImpact
        {
            Changed = changed,
            Removed = removed?.Ids ?? [],
            Direct = direct,
            Transitive = [.. reached.Where(symbol => !shown.Contains(symbol.Key)).OrderBy(
                symbol => depths[symbol.Key])],
            Flows = FlowsOf(depths),
            Tests = reached.FindAll(symbol => testFiles.Contains(symbol.File)
                && (!_called.Contains(symbol.Key) || symbol.Name.StartsWith("test", StringComparison.Ordinal))),
        };
    }

    private List<string> FlowsOf(Dictionary<long, int> reached) =>
    [
        .. graph.Tags.Where(tag => tag.Kind == TagKinds.Flow && reached.ContainsKey(tag.Symbol))
            .Select(tag => tag.Value).Distinct().Order(StringComparer.Ordinal),
    ];

    /// <summary>
    /// Each symbol with its distance. What only calls a function that it was given is passed by, since its other
    /// callers give it others; the one who gave it has an edge of its own.
    /// </summary>
    private async Task<Dictionary<long, int>> ReachAsync(HashSet<long> keys)
    {
        var (depths, level) = (keys.ToDictionary(key => key, _ => 0), keys.ToList());
        for (var depth = 1; level.Count > 0; depth++)
        {
            var edges = (await graph.EdgesAsync(level, areIncoming: true)).FindAll(edge => edge.Source != edge.Target);
            _called.UnionWith(edges.Select(edge => edge.Target));
            level = [.. edges.Where(edge => edge.Kind != EdgeKind.Given && depths.TryAdd(edge.Source, depth)).Select(
                edge => edge.Source)];
        }

        return depths;
    }
}
