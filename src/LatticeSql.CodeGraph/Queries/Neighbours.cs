using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>What is one edge away from a symbol.</summary>
internal sealed class Neighbours(GraphReader graph)
{
    public async Task<LinkList> ListAsync(string name, bool areCallers) =>
        await ListAsync(await WithMembersAsync(await new SymbolFinder(graph).GetAsync(name)), areCallers);

    public async Task<SymbolContext> ContextAsync(string name)
    {
        var symbol = await new SymbolFinder(graph).GetAsync(name);
        var keys = await WithMembersAsync(symbol);
        var flows =
            graph.Tags.Exists(tag => tag.Kind == TagKinds.Flow) ? await new ImpactWalker(graph).FlowsAsync(keys) : [];
        return new SymbolContext(
            symbol, flows, await ListAsync(keys, areCallers: true), await ListAsync(keys, areCallers: false));
    }

    /// <summary>A class stands for its methods too.</summary>
    public async Task<HashSet<long>> WithMembersAsync(CodeSymbol symbol) =>
        symbol.Kind is SymbolKinds.Class or SymbolKinds.Interface
        ?
        [
            .. (await graph.DefinitionsAsync(
                "file = ? AND line BETWEEN ? AND ?", new object[] { symbol.File, symbol.FirstLine, symbol.LastLine }))
                .Where(member => member.Title.StartsWith(symbol.Title + ".", StringComparison.Ordinal))
                .Select(member => member.Key),
            symbol.Key,
        ]
        : [symbol.Key];

    public async Task<List<CodeLink>> LinksAsync(IEnumerable<(long Other, EdgeKind Kind)> ends)
    {
        var best = ends.OrderBy(end => end.Kind != EdgeKind.Call).ThenBy(end => end.Kind == EdgeKind.Guess)
            .ThenBy(end => end.Kind)
            .DistinctBy(end => end.Other).ToList();
        var symbols = await graph.SymbolsAsync(best.Select(end => end.Other));
        return
        [
            .. CodeSymbol.InOrder(best, end => symbols[end.Other]).OrderBy(end => end.Kind == EdgeKind.Guess)
                .Select(end => new CodeLink(symbols[end.Other], CodeLink.WordFor(end.Kind))),
        ];
    }

    private async Task<LinkList> ListAsync(HashSet<long> keys, bool areCallers)
    {
        var ends = (await graph.EdgesAsync(keys, areCallers, withGuesses: true))
            .Select(edge => (Other: areCallers ? edge.Source : edge.Target, edge.Kind));
        return new LinkList(
            await LinksAsync(ends.Where(end => keys.Count == 1 || !keys.Contains(end.Other))), areCallers);
    }
}
