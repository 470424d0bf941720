using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class CopyCommand
{
    public static Command Create()
    {
        var to = Flags.Text("--to", "url", "The target, such as postgres://user@host/database. It reads PGPASSWORD.");
        to.Required = true;
        var command = new Command("copy", "Copy a SQLite database to PostgreSQL, with its ledger and history.")
        {
            Flags.Config, to, Flags.Json,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var db = await parsed.OpenAsync(readOnly: true, cancellationToken);
            var copy = await db.CopyToAsync(parsed.GetValue(to)!, cancellationToken);
            if (parsed.GetValue(Flags.Json))
            {
                Json.Object(json =>
                {
                    json.WriteRows(
                        "tables", copy.Rows.Select(all => Row.From(new { table = all.Key, rows = all.Value })));
                    json.WriteStrings("warnings", copy.Warnings);
                });
                return;
            }

            foreach (var warning in copy.Warnings)
            {
                Out.Warning(warning);
            }

            foreach (var (table, rows) in copy.Rows)
            {
                Out.Line($"  ✓ {table}: {rows} row(s)");
            }

            Out.Line("The counts agree. Next: put the URL in the config as db, with ${PGPASSWORD} for its password.");
        });
        return command;
    }
}
