using System.CommandLine;
using System.Globalization;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class SearchCommand
{
    private static readonly Argument<string> Query =
        new("query") { Description = "Words or a question. With -, one query a line from standard input." };

    private static readonly Option<string> Table = Flags.Text("--table", "table", "Search only this table.");
    private static readonly Option<string> Limit = Flags.Text("--limit", "rows", "The most rows. Default: 10");
    private static readonly Option<string> Least = Flags.Text("--min-score", "score", "Leave out lower scores.");

    public static Command Create()
    {
        var command = new Command("search", "Find the rows that bear on a question.")
        {
            Query, Flags.Config, Flags.Json, Table, Limit, Flags.Mode, WhereFlag.Option, Least, Flags.MaxWait,
        };
        command.SetAction(SearchAsync);
        return command;
    }

    private static async Task SearchAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        using var progress = ProgressBar.OnTerminal();
        var (query, options) = (parsed.Positional(Query)!, OptionsOf(parsed) with { Progress = progress });
        using var model = new MiniLMGenerator();
        await using var db = await parsed.OpenAsync(usual => usual with { Embedder = model }, cancellationToken);
        HashSet<string> warned = [];
        var queries = query == "-" ? In.LinesAsync(cancellationToken) : AsyncEnumerable.Repeat(query, 1);
        await foreach (var line in queries)
        {
            var result = await db.SearchAsync(line, options, cancellationToken);
            result.Warnings.Where(warned.Add).ToList().ForEach(Out.Warning);
            SearchPrinter.Print(result.Hits, parsed.GetValue(Flags.Json), heading: query == "-" ? line : null);
        }
    }

    private static SearchOptions OptionsOf(ParseResult parsed)
    {
        var usual = new SearchOptions();
        return usual with
        {
            Table = parsed.GetValue(Table),
            Limit = parsed.Number(Limit, least: 0) ?? usual.Limit,
            Filters = parsed.Filters(),
            Wait = parsed.WaitTime(),
            MinScore = parsed.GetValue(Least) is not { } text ? usual.MinScore
                : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var least)
                    && double.IsFinite(least) ? least
                : throw new LatticeException($"--min-score takes a number such as 0.5, not '{text}'."),
            Mode = parsed.Ranking(),
        };
    }
}
