using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Storage;

namespace LatticeSql.CodeGraph.Queries;

/// <summary>The entry points, boundaries and events.</summary>
internal sealed class Landscape(GraphReader graph)
{
    private const int DeepestMount = 8;
    private const int MostMounts = 16;

    public async Task<CodeOverview> ReadAsync()
    {
        var symbols = await graph.SymbolsAsync(graph.Tags.Select(tag => tag.Symbol));
        return new CodeOverview(
            await EntriesAsync(),
            [.. Names(TagKinds.Boundary).Select(name => new CodeBoundary(name, Tagged(TagKinds.Boundary, name)))],
            [
                .. Names(TagKinds.Emits, TagKinds.Handles)
                    .Select(name => new CodeEvent(name, Tagged(TagKinds.Emits, name), Tagged(TagKinds.Handles, name))),
            ]);

        List<CodeSymbol> Tagged(string kind, string name) =>
            [.. graph.Tags.Where(tag => tag.Kind == kind && tag.Value == name).Select(tag => symbols[tag.Symbol])
                .Distinct()];
    }

    public IEnumerable<string> Names(params string[] kinds) =>
        graph.Tags.Where(tag => kinds.Contains(tag.Kind)).Select(tag => tag.Value).Distinct()
            .Order(StringComparer.Ordinal);

    /// <summary>A test's routes are no way into the program.</summary>
    public async Task<List<EntryPoint>> EntriesAsync()
    {
        var mounts =
            (await graph.QueryAsync("SELECT DISTINCT router, parent, prefix FROM mounts ORDER BY prefix, parent"))
            .ToLookup(row => (long)row["router"]!);
        var routes = (await graph.QueryAsync("SELECT DISTINCT symbol, verb, path, router FROM entries"))
            .SelectMany(row => RoutesOf(row, mounts).Select(route => (Symbol: (long)row["symbol"]!, route)))
            .Distinct().ToLookup(entry => entry.Symbol, string? (entry) => entry.route);
        var keys = graph.Tags.Where(tag => tag.Kind == TagKinds.Flow).Select(tag => tag.Symbol)
            .Concat(routes.Select(route => route.Key));
        var entries =
            from symbol in CodeSymbol.InOrder((await graph.SymbolsAsync(keys)).Values, symbol => symbol)
            from flow in symbol.Tagged(TagKinds.Flow).DefaultIfEmpty()
            where flow is not null || !graph.IsTest(symbol.File)
            from route in routes[symbol.Key].Order(StringComparer.Ordinal).DefaultIfEmpty()
            select new EntryPoint(flow, symbol, route);
        return [.. entries.OrderBy(entry => entry.Flow is null).ThenBy(entry => entry.Flow, StringComparer.Ordinal)];
    }

    private static IEnumerable<string> RoutesOf(Row entry, ILookup<long, Row> mounts)
    {
        var (verb, path) = (entry.Text("verb"), entry.Text("path"));
        return verb == "TASK"
            ? [$"{verb} {path}".TrimEnd()]
            : Prefixes((long)entry["router"]!, mounts, DeepestMount).Take(MostMounts)
            .Select(prefix =>
                $"{verb} /{string.Join('/', $"{prefix}/{path}".Split('/', StringSplitOptions.RemoveEmptyEntries))}" +
                (path.Trim('/') != "" && path[^1] == '/' ? "/" : ""));
    }

    private static IEnumerable<string> Prefixes(long router, ILookup<long, Row> mounts, int left) =>
        left == 0 || router == 0
        ? [""]
        : mounts[router].Where(mount => (long)mount["parent"]! != router)
            .SelectMany(mount => Prefixes((long)mount["parent"]!, mounts, left - 1).Select(
                above => $"{above}/{mount["prefix"]}"))
            .DefaultIfEmpty("");
}
