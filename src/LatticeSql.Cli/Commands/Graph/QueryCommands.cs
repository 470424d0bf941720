using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Graph;

/// <summary>The questions.</summary>
internal static class QueryCommands
{
    private const int UsualCodeLines = 300;
    private const string SymbolHelp = "A name, Class.method, an id or file:line.";

    private static readonly Argument<string> Symbol = new("symbol") { Description = SymbolHelp };
    private static readonly Argument<string> AnySymbol =
        new("symbol") { Description = SymbolHelp, Arity = ArgumentArity.ZeroOrOne };
    private static readonly Argument<string> Name = new("flow") { Description = "A flow, a route or a function." };
    private static readonly Option<string> To = Flags.Text("--to", "boundary", "The boundary to reach.");
    private static readonly Option<string> Format = Flags.Text("--format", "text|json|mermaid", "How to print it.");
    private static readonly Option<bool> Diff = Flags.Switch("--diff", "Of the uncommitted changes.");

    public static Command Landscape(string name, string description, Func<CodeOverview, CodeAnswer> part) =>
        new Command(name, description).Answering(async (index, _, token) => part(await index.OverviewAsync(token)));

    public static Command Flow() =>
        new Command("flow", "Show all that a flow calls.") { Name, Format }.WithLimits().Running(
        async (index, parsed, token) => Print(await index.FlowAsync(parsed.Positional(Name)!, token), parsed));

    public static Command Trace() =>
        new Command("trace", "Show how a flow reaches a boundary.") { Name, To, Format }.WithLimits()
        .Running(async (index, parsed, token) =>
        {
            var boundary =
                parsed.GetValue(To) ?? throw new LatticeException("A trace needs a boundary. Give it with --to.");
            Print(await index.TraceAsync(parsed.Positional(Name)!, boundary, token), parsed);
        });

    public static Command Context() =>
        new Command("context", "Show a symbol's signature, flows, callers and callees.") { Symbol }
        .Answering((index, parsed, token) => index.ContextAsync(parsed.Positional(Symbol)!, token));

    public static Command Callers() => new Command("callers", "List what calls a symbol.") { Symbol }
        .Answering((index, parsed, token) => index.CallersAsync(parsed.Positional(Symbol)!, token));

    public static Command Callees() => new Command("callees", "List what a symbol calls.") { Symbol }
        .Answering((index, parsed, token) => index.CalleesAsync(parsed.Positional(Symbol)!, token));

    public static Command Code() => new Command("code", "Print a symbol's source.") { Symbol }
        .Answering((index, parsed, token) => index.CodeAsync(parsed.Positional(Symbol)!, token), UsualCodeLines);

    public static Command Impact() =>
        new Command("impact", "List the callers, flows and tests that a change affects.") { AnySymbol, Diff }
        .Answering((index, parsed, token) => (parsed.Positional(AnySymbol), parsed.GetValue(Diff)) switch
        {
            (null, true) => index.ImpactOfDiffAsync(token),
            ({ } symbol, false) => index.ImpactAsync(symbol, token),
            _ => throw new LatticeException("Give either a symbol or --diff."),
        });

    private static void Print(FlowTree tree, ParseResult parsed)
    {
        switch (parsed.FormatOf(
            Format, ("text", OutputFormat.Text), ("json", OutputFormat.Json), ("mermaid", OutputFormat.Mermaid)))
        {
            case OutputFormat.Json:
                Json.Print(tree.ToJson());
                break;
            case OutputFormat.Mermaid:
                Out.Document(tree.ToMermaid(parsed.MostLines(), GraphFlags.Remedy));
                break;
            default:
                parsed.Print(tree);
                break;
        }
    }
}
