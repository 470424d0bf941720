using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>Walks from a flow's entry points, level by level.</summary>
internal sealed class FlowWalker(GraphReader graph)
{
    private readonly Landscape _landscape = new(graph);

    public async Task<FlowTree> WalkAsync(string flow, string? boundary)
    {
        if (boundary is not null && _landscape.Names(TagKinds.Boundary).ToList() is var known && !known.Contains(
            boundary))
        {
            throw new LatticeException(
                $"There is no boundary '{Definition.OnOneLine(boundary)}'. {Spelling.Suggest(boundary, known)}");
        }

        List<FlowStep> level =
            [.. (await RootsAsync(flow.Trim())).Select(root => new FlowStep(new(root, CodeLink.Call), null))];
        var (steps, expanded) = (level.ToList(), level.ToDictionary(step => step.Link.Symbol.Key));
        while (level.Count > 0)
        {
            // A function that was passed in comes under whoever passed it.
            var edges = (await graph.EdgesAsync([.. level.Select(step => step.Link.Symbol.Key)], areIncoming: false))
                .Where(edge => edge.Kind != EdgeKind.Given).ToLookup(edge => edge.Source);
            var symbols = await graph.SymbolsAsync(edges.SelectMany(group => group).Select(edge => edge.Target));
            foreach (var step in level)
            {
                foreach (var edge in CodeSymbol.InOrder(edges[step.Link.Symbol.Key], edge => symbols[edge.Target]))
                {
                    Add(step, new CodeLink(symbols[edge.Target], CodeLink.WordFor(edge.Kind)));
                }
            }

            var next = level.SelectMany(step => step.Callees).ToList();
            steps.AddRange(next);
            level = next.FindAll(step => expanded.TryAdd(step.Link.Symbol.Key, step));
        }

        steps.ForEach(
            step => step.IsRepeat = expanded[step.Link.Symbol.Key] is { Callees.Count: > 0 } first && first != step);
        return new FlowTree(
            boundary is null ? steps : Toward(boundary, steps), $"The flow {flow} does not reach {boundary}.");
    }

    private static void Add(FlowStep caller, CodeLink link)
    {
        for (var above = caller; above is not null; above = above.Caller)
        {
            if (above.Link.Symbol.Key == link.Symbol.Key)
            {
                caller.IsRecursive = true;
                return;
            }
        }

        caller.Children.Add(new FlowStep(link, caller));
    }

    private static List<FlowStep> Toward(string boundary, List<FlowStep> steps)
    {
        HashSet<FlowStep> kept = [];
        foreach (var end in steps.Where(step => step.Link.Symbol.Boundaries.Contains(boundary)))
        {
            for (var step = end; step is not null && kept.Add(step); step = step.Caller)
            {
                step.IsRepeat = false;
            }
        }

        steps.ForEach(step => step.Children.RemoveAll(child => !kept.Contains(child)));
        return steps.FindAll(kept.Contains);
    }

    private async Task<List<CodeSymbol>> RootsAsync(string flow)
    {
        var (entries, finder) = (await _landscape.EntriesAsync(), new SymbolFinder(graph));
        var named = entries.FindAll(entry => entry.Flow == flow) is [_, ..] tagged
            ? tagged
            : entries.FindAll(entry => entry.Route == flow || entry.Route?.Split(' ', 2)[^1] == flow);
        named = named is [] && entries.FindAll(entry => entry.Symbol.Title == flow) is [_] handler ? handler : named;
        return named.Count > 0 ? [.. named.Select(entry => entry.Symbol).DistinctBy(symbol => symbol.Key)]
            : await finder.FindAsync(flow) is { } symbol ? [symbol]
            : throw new LatticeException(
                $"There is no flow, route or symbol '{Definition.OnOneLine(flow)}'. " +
                    $"{await finder.SuggestAsync(flow, _landscape.Names(TagKinds.Flow))}");
    }
}
