using System.CommandLine;
using System.Text.Json;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Agents;

/// <summary>
/// One of the runtime's commands at work. Its results are objects, which print as JSON or for people.
/// </summary>
internal sealed record RuntimeCall(ParseResult Parsed, AgentRuntime Runtime)
{
    private const int LongestCell = 100;
    private const int LabelWidth = 14;

    public bool WantsJson => Parsed.GetValue(Flags.Json);

    public string this[Argument<string> argument] => Parsed.Positional(argument)!;

    /// <summary>Prints flat objects, for people as a table.</summary>
    public Task PrintAsync(IEnumerable<object> items)
    {
        if (WantsJson)
        {
            Json.Print(JsonSerializer.SerializeToNode(items)!);
            return Task.CompletedTask;
        }

        var rows = items.Select(Row.From).Select(row => row.WithValues([.. row.Values.Select(Cell)]));
        return RowPrinter.PrintAsync(rows.ToAsyncEnumerable(), RowFormat.Table, []);
    }

    /// <summary>Prints an object as JSON, or else runs what shows it to people.</summary>
    public Task PrintAsync(object item, Func<Task> forPeople)
    {
        if (!WantsJson)
        {
            return forPeople();
        }

        Json.Print(JsonSerializer.SerializeToNode(item)!);
        return Task.CompletedTask;
    }

    public Task PrintAsync(object item, string forPeople) => PrintAsync(
        item,
        () =>
        {
            Out.Line(forPeople);
            return Task.CompletedTask;
        });

    public async Task<string> TextAsync(CancellationToken cancellationToken) =>
        Parsed.GetValue(AgentFlags.Text) is { } text and not "-"
            ? text
            : (await In.TextAsync(cancellationToken)).TrimEnd('\r', '\n');

    public async Task DoneAsync(Task work, string sentence)
    {
        await work;
        Out.Line(WantsJson ? "{\"ok\":true}" : sentence);
    }

    /// <summary>Labelled lines, without the empty ones.</summary>
    public static void PrintFields(params (string Label, object? Value)[] fields)
    {
        foreach (var (label, value) in fields.Where(field => field.Value is not null))
        {
            var text = value as string ?? $"{Cell(value)}";
            Out.Line($"{label}:".PadRight(LabelWidth) + text.ReplaceLineEndings("\n" + new string(' ', LabelWidth)));
        }
    }

    private static object? Cell(object? value) => value switch
    {
        DateTimeOffset time => time.ToString("u"),
        string text => Markdown.Truncate(text.ReplaceLineEndings(" "), LongestCell, "…"),
        null => null,
        bool flag => flag ? "yes" : "no",
        _ => FormattableString.Invariant($"{value}"),
    };
}
