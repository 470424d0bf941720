using System.ComponentModel;
using LatticeSql.CodeGraph.Queries;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>The code graph's tools, for any <see cref="IChatClient"/> and for the MCP server.</summary>
public static class CodeTools
{
    private const int UsualLimit = 50;
    private const int UsualLines = 300;
    private const string Symbol = "A name, Class.method, an id or file:line.";
    private const string Limit = "The most lines in each list.";

    /// <summary>
    /// <c>code_overview</c>, <c>code_flow</c>, <c>code_context</c>, <c>code_impact</c> and <c>code_source</c>.
    /// </summary>
    public static IReadOnlyList<AIFunction> Create(CodeIndex index)
    {
        var tools = new Bound(index);
        (string Name, Delegate Method)[] all =
        [
            ("code_overview", tools.OverviewAsync), ("code_flow", tools.FlowAsync),
            ("code_context", tools.ContextAsync),
            ("code_impact", tools.ImpactAsync), ("code_source", tools.SourceAsync),
        ];
        return [.. all.Select(tool => LatticeTools.Define(index.Db, tool.Name, tool.Method, isReadOnly: true))];
    }

    /// <summary>What a project's instructions for agents should say of the tool's commands.</summary>
    /// <param name="command">How a shell starts them.</param>
    internal static string Guidance(string command = "lattice graph") => Instructions.Guidance(command);

    private sealed class Bound(CodeIndex index)
    {
        [Description("Lists the project's flows and routes, the outside systems that it calls, and its events.")]
        public async Task<string> OverviewAsync(
            [Description(Limit)] int limit = UsualLimit, CancellationToken cancellationToken = default) =>
            Text(await index.OverviewAsync(cancellationToken), limit);

        [Description("Gives the call tree of a flow, a route or a function. Use it in place of reading files.")]
        public async Task<string> FlowAsync(
            string name,
            [Description("A boundary, to get only the chains that reach it.")] string? to = null,
            [Description(Limit)] int limit = UsualLimit,
            CancellationToken cancellationToken = default) =>
            to is null
                ? Text(await index.FlowAsync(name, cancellationToken), limit)
                : Text(await index.TraceAsync(name, to, cancellationToken), limit);

        [Description("Gives a symbol's place, signature, flows, callers and callees. Use it in place of grep.")]
        public async Task<string> ContextAsync(
            [Description(Symbol)] string symbol,
            [Description(Limit)] int limit = UsualLimit,
            CancellationToken cancellationToken = default) =>
            Text(await index.ContextAsync(symbol, cancellationToken), limit);

        [Description("Lists the callers, flows and tests that a change to a symbol affects; with none, the " +
            "uncommitted changes.")]
        public async Task<string> ImpactAsync(
            [Description(Symbol)] string? symbol = null,
            [Description(Limit)] int limit = UsualLimit,
            CancellationToken cancellationToken = default) =>
            symbol is null
                ? Text(await index.ImpactOfDiffAsync(cancellationToken), limit)
                : Text(await index.ImpactAsync(symbol, cancellationToken), limit);

        [Description("Gives the source of one function or class.")]
        public async Task<string> SourceAsync(
            [Description(Symbol)] string symbol,
            [Description("The most lines.")] int limit = UsualLines,
            CancellationToken cancellationToken = default) =>
            Text(await index.CodeAsync(symbol, cancellationToken), limit);

        private static string Text(CodeAnswer answer, int limit) =>
            answer.ToText(Math.Max(1, limit), "Raise `limit` to see them.");
    }
}
