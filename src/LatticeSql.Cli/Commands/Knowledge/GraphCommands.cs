using System.CommandLine;
using System.Text.Json.Nodes;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary><c>entity</c>, <c>path</c>, <c>related</c> and <c>merge</c>.</summary>
internal static class GraphCommands
{
    private const int UsualLimit = 100;

    private static readonly Argument<string> Name =
        new("name") { Description = "An entity. Without one, they are listed.", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Argument<string> From = new("from") { Description = "An entity." };
    private static readonly Argument<string> To = new("to") { Description = "Another entity." };
    private static readonly Argument<string> Into = new("into") { Description = "The entity whose name stays." };
    private static readonly Option<string> Depth = Flags.Text("--depth", "steps", "How far to go. Default: 1");
    private static readonly Option<string> Limit =
        Flags.Text("--limit", "count", "The most in each list. Default: 100");

    public static Command Entity() => new Command("entity", "Show an entity's documents and neighbours.")
    {
        Name, Depth, Limit, KnowledgeFlags.Format,
    }.Running(EntityAsync);

    public static Command Path() =>
        new Command("path", "Show the shortest chain of relationships between two entities.")
    {
        From, To, KnowledgeFlags.Format,
    }.Running(PathAsync);

    public static Command Related() => new Command("related", "List the documents that share entities with one.")
    {
        KnowledgeFlags.Id, Limit, KnowledgeFlags.Format,
    }.Running(RelatedAsync);

    public static Command Merge() => new Command("merge", "Join one entity to another, now and in later documents.")
    {
        From, Into, KnowledgeFlags.Format,
    }.Running(MergeAsync);

    private static async Task EntityAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var limit = parsed.Number(Limit, least: 0) ?? UsualLimit;
        if (parsed.Positional(Name) is not { } name)
        {
            var nodes = await knowledge.Graph.ListAsync("", limit, cancellationToken);
            Print(
                parsed,
                () => new JsonArray([.. nodes.Select(node => node.ToJson())]),
                () => EntityPrinter.Print(nodes));
            return;
        }

        var around =
            await knowledge.Graph.AroundAsync(name, parsed.Number(Depth, least: 0) ?? 1, limit, cancellationToken);
        Print(parsed, around.ToJson, () => EntityPrinter.Print(around));
    }

    private static async Task PathAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var path = await knowledge.Graph.PathAsync(parsed.Positional(From)!, parsed.Positional(To)!, cancellationToken);
        Print(
            parsed,
            () => new JsonObject
            {
                ["path"] = path is null ? null : new JsonArray([.. path.Select(link => link.ToJson())]),
            },
            () => EntityPrinter.PrintPath(path));
    }

    private static async Task RelatedAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var limit = parsed.Number(Limit, least: 0) ?? UsualLimit;
        var related = await knowledge.Graph.RelatedAsync(parsed.DocumentId(), limit, cancellationToken);
        Print(
            parsed,
            () => new JsonArray([.. related.Select(other => other.ToJson())]),
            () => DocumentPrinter.PrintRanked(
                [.. related.Select(other => (other.Document, other.Score, string.Join(", ", other.Shared)))]));
    }

    private static async Task MergeAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var (from, into) = (parsed.Positional(From)!, parsed.Positional(Into)!);
        var count = await knowledge.Graph.MergeAsync(from, into, cancellationToken);
        Print(
            parsed,
            () => new JsonObject { ["from"] = from, ["into"] = into, ["documents"] = count },
            () => Out.Line($"Merged '{from}' into '{into}' in {DocumentPrinter.Count(count)}"));
    }

    private static void Print(ParseResult parsed, Func<JsonNode> json, Action text) =>
        (parsed.WantsJson() ? () => Json.Print(json()) : text)();
}
