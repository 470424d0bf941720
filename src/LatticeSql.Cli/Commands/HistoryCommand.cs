using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class HistoryCommand
{
    private static readonly Argument<string> Table =
        new("table") { Description = "Only this table's changes.", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Argument<string> Key =
        new("key") { Description = "Only this row's.", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Option<string> Limit = Flags.Text("--limit", "changes", "Show no more changes than this.");

    private static readonly Option<string> Trim =
        Flags.Text("--trim", "age", "Forget all changes that are older, such as 90d, 12h or 2030-01-31.");

    public static Command Create()
    {
        var command = new Command("history", "Show who changed what, newest first.")
        {
            Table, Key, Flags.Config, Flags.Json, Limit, Trim,
        };
        command.SetAction((parsed, cancellationToken) =>
            parsed.Time(Trim) is { } oldest
                ? TrimAsync(parsed, DateTimeOffset.UtcNow - oldest, cancellationToken)
                : ListAsync(parsed, cancellationToken));
        return command;
    }

    private static async Task ListAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        var limit = parsed.Number(Limit, least: 0);
        await using var db = await parsed.OpenAsync(readOnly: true, cancellationToken);
        var entries =
            await db.History.ListAsync(parsed.Positional(Table), parsed.Positional(Key), limit, cancellationToken);
        HistoryPrinter.Print(entries, parsed.GetValue(Flags.Json));
    }

    private static async Task TrimAsync(ParseResult parsed, TimeSpan age, CancellationToken cancellationToken)
    {
        if (parsed.Positional(Table) is not null)
        {
            throw new LatticeException("--trim works on the whole history. Leave the table out.");
        }

        if (age < TimeSpan.Zero)
        {
            throw new LatticeException("--trim names a day that is still to come. Give 0d to forget everything.");
        }

        await using var db = await parsed.OpenAsync(readOnly: false, cancellationToken);
        var forgotten = await db.History.TrimAsync(age, cancellationToken);
        var sentence = $"Forgot {forgotten} {(forgotten == 1 ? "change" : "changes")}.";
        Out.Line(parsed.GetValue(Flags.Json) ? $"{{\"trimmed\":{forgotten}}}" : sentence);
    }
}
