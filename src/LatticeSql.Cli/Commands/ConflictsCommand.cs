using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class ConflictsCommand
{
    private static readonly Option<string> Settle = Flags.Text("--settle", "id", "Put one conflict away.");

    private static readonly Option<string[]> Take =
        Flags.Many("--take", "field", "With --settle, store this field of the edit; repeat it for more.");

    public static Command Create()
    {
        var command = new Command("conflicts", "List the edits that could not be stored, or settle one.")
        {
            Flags.Config, Flags.Output, Flags.Json, Settle, Take,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var (id, take) = (parsed.GetValue(Settle), parsed.GetValue(Take) ?? []);
            if (id is null && take.Length > 0)
            {
                throw new LatticeException("--take needs --settle, to say which conflict to take the field from.");
            }

            await using var db = await parsed.OpenAsync(readOnly: id is null, cancellationToken);
            var conflicts = db.Conflicts(parsed.OutputFolder());
            if (id is not null)
            {
                await conflicts.SettleAsync(id, take, cancellationToken);
            }

            await ListAsync(conflicts, parsed.GetValue(Flags.Json), cancellationToken);
        });
        return command;
    }

    private static async Task ListAsync(ConflictList conflicts, bool asJson, CancellationToken cancellationToken)
    {
        List<Row> listed = [];
        foreach (var edit in conflicts.List())
        {
            var fields = (await conflicts.CompareAsync(edit.Id, cancellationToken)).Fields
                .Select(field => Row.From(new { field = field.Field, kept = field.Kept, current = field.Current }));
            listed.Add(
                Row.From(new { id = edit.Id, file = edit.Path, reason = edit.Reason, fields = fields.ToList() }));
            foreach (var line in asJson ? [] : fields.Select(Describe).Prepend($"{edit.Id}  {edit.Reason}"))
            {
                Out.Line(line);
            }
        }

        if (asJson)
        {
            Out.Line($"[{string.Join(',', listed)}]");
        }
        else if (listed.Count == 0)
        {
            Out.Message("No conflicts.");
        }

        static string Describe(Row field) => $"    {field.Text("field")}: "
            + $"{HistoryPrinter.Brief(field.Text("current"))} → {HistoryPrinter.Brief(field.Text("kept"))}";
    }
}
