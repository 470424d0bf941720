using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class UndoCommand
{
    public static Command Create()
    {
        var id = new Argument<string>("id") { Description = "The change's number in the history." };
        var command = new Command("undo", "Put a row back as it was before a change.") { id, Flags.Config, Flags.Json };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var number = long.TryParse(parsed.Positional(id)!.TrimStart('#'), out var parsedId)
                ? parsedId
                : throw new LatticeException(
                    $"'{parsed.GetValue(id)}' is not the number of a change. 'lattice history' lists them.");
            await using var db = await parsed.OpenAsync(readOnly: false, cancellationToken);
            HistoryPrinter.Print([await db.History.UndoAsync(number, cancellationToken)], parsed.GetValue(Flags.Json));
        });
        return command;
    }
}
