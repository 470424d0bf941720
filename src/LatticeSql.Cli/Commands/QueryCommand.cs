using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class QueryCommand
{
    private static readonly Argument<string> Table = new("table") { Description = "Any table or view." };

    private static readonly Option<string> OrderBy = Flags.Text("--order-by", "column", "Sort by a column.");
    private static readonly Option<bool> Descending = Flags.Switch("--desc", "Sort highest first.");
    private static readonly Option<string> Limit = Flags.Text("--limit", "rows", "Show no more rows than this.");
    private static readonly Option<string> Offset = Flags.Text("--offset", "rows", "Leave out this many rows first.");

    public static Command Create()
    {
        var command = new Command("query", "Show the rows of a table, and change nothing.")
        {
            Table, Flags.Config, Flags.Json, WhereFlag.Option, OrderBy, Descending, Limit, Offset,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var query = QueryOf(parsed);
            await using var db = await parsed.OpenAsync(readOnly: true, cancellationToken);
            var rows = db.Table(parsed.Positional(Table)!).StreamAsync(query, cancellationToken);
            await (parsed.GetValue(Flags.Json) ? PrintJsonAsync(rows) : PrintTableAsync(rows));
        });
        return command;
    }

    private static Query QueryOf(ParseResult parsed)
    {
        var query = Query.All.Where(parsed.Filters());
        if (parsed.GetValue(OrderBy) is { } column)
        {
            query = parsed.GetValue(Descending) ? query.OrderByDescending(column) : query.OrderBy(column);
        }
        else if (parsed.GetValue(Descending))
        {
            throw new LatticeException("--desc needs --order-by, to say which column to sort by.");
        }

        query = query.Skip(parsed.Number(Offset, least: 0) ?? 0);
        return parsed.Number(Limit, least: 0) is { } limit ? query.Take(limit) : query;
    }

    private static async Task PrintJsonAsync(IAsyncEnumerable<Row> rows)
    {
        var isFirst = true;
        await foreach (var row in rows)
        {
            Out.Write($"{(isFirst ? "[" : ",")}\n  {row}");
            isFirst = false;
        }

        Out.Line(isFirst ? "[]" : "\n]");
    }

    private static async Task PrintTableAsync(IAsyncEnumerable<Row> rows)
    {
        var isFirst = true;
        await foreach (var row in rows)
        {
            if (isFirst)
            {
                PrintCells(row.Keys);
                PrintCells(row.Keys.Select(_ => "---"));
                isFirst = false;
            }

            PrintCells(row.Values);
        }

        if (isFirst)
        {
            Out.Message("No rows.");
        }

        static void PrintCells(IEnumerable<object?> cells) =>
            Out.Line($"| {string.Join(" | ", cells.Select(Markdown.Cell))} |");
    }
}
