using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary><c>get</c>, <c>list</c> and <c>search</c>.</summary>
internal static class ReadCommands
{
    private static readonly Option<bool> ContentOnly =
        Flags.Switch("--content-only", "Print only the content, exactly.");

    private static readonly Option<bool> WithEntities =
        Flags.Switch("--with-entities", "Add entities and relationships to text. The other formats have them.");

    private static readonly Option<string> Format =
        Flags.Text("--format", "json|markdown|text", "How to print it. Default: json");

    private static readonly Option<string> Version = Flags.Text("--version", "number", "An earlier version of it.");
    private static readonly Option<string> Recent =
        Flags.Text("--recent", "count", "Only the last changed.", "--limit");

    private static readonly Argument<string> Query = new("query") { Description = "Words or a question." };
    private static readonly Option<string> Limit = Flags.Text("--limit", "count", "The most documents. Default: 10");

    public static Command Get() => new Command("get", "Print a document.")
    {
        KnowledgeFlags.Id, ContentOnly, WithEntities, Version, Format,
    }.Running(GetAsync);

    public static Command List() => new Command("list", "List the documents, the last changed first.")
    {
        KnowledgeFlags.Topic, Recent, KnowledgeFlags.Format,
    }.Running(ListAsync);

    public static Command Search() => new Command("search", "Find documents by meaning and by words.")
    {
        Query, KnowledgeFlags.Topic, Limit, Flags.Mode, Flags.MaxWait, KnowledgeFlags.Format,
    }.Running(SearchAsync);

    private static async Task GetAsync(KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var format = parsed.FormatOf(
            Format, ("json", OutputFormat.Json), ("markdown", OutputFormat.Markdown), ("text", OutputFormat.Text));
        var document = parsed.Number(Version, least: 1) is { } number
            ? (await knowledge.HistoryAsync(parsed.DocumentId(), cancellationToken))
                .FirstOrDefault(version => version.Number == number)?.Document
                ?? throw new LatticeException($"The document has no version {number}. 'lattice kb history' lists them.")
            : await knowledge.GetAsync(parsed.DocumentId(), cancellationToken);
        if (parsed.GetValue(ContentOnly))
        {
            Out.Document(document.Content);
        }
        else if (format is null or OutputFormat.Json)
        {
            Json.Print(document.ToJson());
        }
        else
        {
            Out.Document(format == OutputFormat.Markdown
                ? document.ToMarkdown()
                : DocumentPrinter.AsText(document, parsed.GetValue(WithEntities)));
        }
    }

    private static async Task ListAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var limit = parsed.Number(Recent, least: 0) ?? int.MaxValue;
        var documents = await knowledge.ListAsync(parsed.GetValue(KnowledgeFlags.Topic), limit, 0, cancellationToken);
        if (parsed.WantsJson())
        {
            Json.Print(documents.Select(document => document.ToJson()));
        }
        else
        {
            DocumentPrinter.PrintTable(documents);
        }
    }

    private static async Task SearchAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        using var progress = ProgressBar.OnTerminal();
        var usual = new SearchOptions();
        var options = usual with
        {
            Limit = parsed.Number(Limit, least: 0) ?? usual.Limit,
            Mode = parsed.Ranking(),
            Wait = parsed.WaitTime(),
            Progress = progress,
        };
        var found = await knowledge.SearchAsync(
            parsed.Positional(Query)!, parsed.GetValue(KnowledgeFlags.Topic), options, cancellationToken);
        found.Warnings.ToList().ForEach(Out.Warning);
        if (parsed.WantsJson())
        {
            Json.Print(found.Hits.Select(hit => hit.ToJson()));
        }
        else
        {
            DocumentPrinter.PrintRanked([.. found.Hits.Select(hit => (hit.Document, hit.Score, hit.Passage))]);
        }
    }
}
