using LatticeSql.CodeGraph.Indexing;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>What the web frameworks of Python and TypeScript have in common.</summary>
internal static class Routers
{
    public static bool IsVerb(string name) =>
        name is "get" or "post" or "put" or "patch" or "delete" or "head" or "options";

    /// <summary>The same in every file that reaches one router: by where it is made, and under what name.</summary>
    public static long KeyOf(Value? router) =>
        router is ExternalValue { Maker: { } maker, Frame: { } frame } ? frame.Scope.KeyOf($"router {maker.Text}") : 0;

    public static IEnumerable<long> Handlers(Term? handler, Frame frame, Evaluator evaluator) =>
        Functions(evaluator.Evaluate(handler ?? Term.Unknown, frame));

    public static IEnumerable<long> Functions(IEnumerable<Value> values) => values.OfType<FunctionValue>()
        .Where(function => function.Scope.Is(Traits.Symbol)).Select(function => function.Scope.Symbol);

    public static void Mount(this FileLinks links, Value[] routers, Value? parent, string? prefix) =>
        links.Mounts.UnionWith(
        routers.Select(KeyOf).Where(key => key != 0).Select(key => new Mount(key, KeyOf(parent), prefix ?? "")));
}
