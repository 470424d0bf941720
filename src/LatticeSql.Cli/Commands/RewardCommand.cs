using System.CommandLine;
using System.Globalization;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class RewardCommand
{
    private static readonly Argument<string> Table = new("table") { Description = "A table with rewardTracking." };

    private static readonly Argument<string> Key =
        new("key") { Description = "The row's key; the values of a composite one joined by colons." };

    private static readonly Argument<string[]> Scores = new("scores")
    {
        Description = "From 0 to 1, such as 0.9 or relevance=0.9. Their mean counts as one reward.",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Command Create()
    {
        var command = new Command("reward", "Say how useful a row was.")
        {
            Table, Key, Scores, Flags.Config, Flags.Json,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var table = parsed.Positional(Table)!;
            var write = new SessionWrite(WriteOperations.Reward, table)
            {
                Target = parsed.Positional(Key),
                Fields = parsed.GetValue(Scores)!.Index().ToDictionary(
                    score => score.Index.ToString(CultureInfo.InvariantCulture),
                    string? (score) => score.Item[(score.Item.IndexOf('=') + 1)..]),
            };
            await using var db = await parsed.OpenAsync(readOnly: false, cancellationToken);
            var allow = new Dictionary<string, Permission> { [table] = new() };
            var result = await db.ApplyWriteAsync(write, allow, "command line", null, cancellationToken);
            var key = result.RecordId ?? throw new LatticeException(result.Reason!);
            Out.Line(parsed.GetValue(Flags.Json) ? $"{Row.From(new { table, key })}" : $"Rewarded {table} {key}.");
        });
        return command;
    }
}
