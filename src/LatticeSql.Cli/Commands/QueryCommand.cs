using System.CommandLine;
using System.Globalization;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class QueryCommand
{
    private static readonly Argument<string> Table = new("table") { Description = "Any table or view." };

    private static readonly Option<string[]> Where = new("--where")
    {
        HelpName = "column=value",
        Description = "A condition; repeat it for more. Also !=, <, <=, >, >= and ~= (SQL's LIKE).",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string> OrderBy = Flags.Text("--order-by", "column", "Sort by a column.");
    private static readonly Option<bool> Descending = Flags.Switch("--desc", "Sort highest first.");
    private static readonly Option<string> Limit = Flags.Text("--limit", "rows", "Show no more rows than this.");
    private static readonly Option<string> Offset = Flags.Text("--offset", "rows", "Leave out this many rows first.");

    public static Command Create()
    {
        var command = new Command("query", "Show the rows of a table, and change nothing.")
        {
            Table, Flags.Config, Flags.Json, Where, OrderBy, Descending, Limit, Offset,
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
        var query = Query.All.Where([.. (parsed.GetValue(Where) ?? []).Select(FilterOf)]);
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

    private static Filter FilterOf(string condition)
    {
        var at = condition.AsSpan().IndexOfAny("=<>");
        var start = at > 0 && condition[(at - 1)..] is ['!' or '~', '=', ..] ? at - 1 : at;
        if (start <= 0)
        {
            throw new LatticeException(
                $"--where takes a column, a sign and a value, such as status=open, not '{condition}'.");
        }

        var end = condition[at..] is ['<' or '>', '=', ..] ? at + 2 : at + 1;
        var (column, text) = (condition[..start].Trim(), condition[end..]);

        // A shell has only text, and some columns tell 1 from '1', so an equality takes either.
        var value = ValueOf(text);
        return condition[start..end] switch
        {
            "=" => Equals(value, text) ? Filter.Eq(column, text) : Filter.In(column, new[] { text, value }),
            "!=" => Filter.Ne(column, value),
            "~=" => Filter.Like(column, text),
            "<" => Filter.Lt(column, value ?? text),
            "<=" => Filter.Lte(column, value ?? text),
            ">" => Filter.Gt(column, value ?? text),
            _ => Filter.Gte(column, value ?? text),
        };
    }

    private static object? ValueOf(string text) => text switch
    {
        "null" => null,
        "true" or "false" => text == "true",
        _ when long.TryParse(text, CultureInfo.InvariantCulture, out var whole) && Markdown.Cell(whole) == text =>
            whole,
        _ when double.TryParse(text, CultureInfo.InvariantCulture, out var real) && double.IsFinite(real)
            && Markdown.Cell(real) == text => real,
        _ => text,
    };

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
