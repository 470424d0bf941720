using LatticeSql.CodeGraph.Dashboard;

namespace LatticeSql;

/// <summary>Puts a code graph on a <see cref="LatticeServer"/>.</summary>
public static class CodeGraphServer
{
    internal const string Path = "/code";

    /// <summary>These options with its tools and its page.</summary>
    public static ServerOptions WithCodeGraph(this ServerOptions options, CodeIndex index) => options with
    {
        Tools = [.. options.Tools, .. CodeTools.Create(index)],
        Follows = [.. options.Follows, index.Db],
        Pages =
        [
            .. options.Pages,
            new(Path, "Code", typeof(CodePage))
            {
                Parameters = new Dictionary<string, object> { [nameof(CodePage.Index)] = index },
            },
        ],
    };

    internal static string LinkTo(string flow) => PageRequest.Link(Path, ("flow", flow));

    internal static string LinkTo(CodeSymbol symbol) => LinkTo($"{symbol.File}:{symbol.Line}");
}
