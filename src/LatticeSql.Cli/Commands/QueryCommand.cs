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
    private static readonly Option<string> Format = Flags.Text("--format", "table|json|csv", "Default: table");

    public static Command Create()
    {
        var command = new Command("query", "Show the rows of a table, and change nothing.")
        {
            Table, Flags.Config, Flags.Json, WhereFlag.Option, OrderBy, Descending, Limit, Offset, Format,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var query = QueryOf(parsed);
            var format =
                parsed.FormatOf(Format, ("table", RowFormat.Table), ("json", RowFormat.Json), ("csv", RowFormat.Csv))
                ?? RowFormat.Table;
            await using var db = await parsed.OpenAsync(readOnly: true, cancellationToken);
            var table = db.Table(parsed.Positional(Table)!);

            // A wrong table or column fails here, before a header is printed.
            await table.QueryAsync(query.Take(0), cancellationToken);
            var columns = (await table.DescribeAsync(cancellationToken))!.Columns.Select(column => column.Name);
            await RowPrinter.PrintAsync(table.StreamAsync(query, cancellationToken), format, columns);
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
}
