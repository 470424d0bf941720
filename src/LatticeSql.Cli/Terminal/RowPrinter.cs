using System.Buffers;

namespace LatticeSql.Cli.Terminal;

internal enum RowFormat
{
    Table,
    Json,
    Csv,
}

/// <summary>Prints rows as they are read.</summary>
internal static class RowPrinter
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static Task PrintAsync(IAsyncEnumerable<Row> rows, RowFormat format, IEnumerable<string> columns) =>
        format switch
        {
            RowFormat.Json => PrintJsonAsync(rows),
            RowFormat.Csv => PrintCsvAsync(rows, columns),
            _ => PrintTableAsync(rows),
        };

    private static async Task PrintCsvAsync(IAsyncEnumerable<Row> rows, IEnumerable<string> columns)
    {
        PrintFields(columns);
        await foreach (var row in rows)
        {
            PrintFields(row.Values);
        }

        static void PrintFields(IEnumerable<object?> values) =>
            Out.Document(string.Join(',', values.Select(Field)) + "\n");
    }

    private static string Field(object? value)
    {
        if (value is not string text)
        {
            return value is byte[] blob ? Field(Convert.ToBase64String(blob)) : Markdown.Cell(value);
        }

        // A spreadsheet would run this as a formula. After an apostrophe it shows it.
        if (text is ['\t' or '\r', ..]
            || text.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..])
        {
            text = "'" + text;
        }

        return text.Length == 0 || text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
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
