using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var from = Flags.Text(
            "--from", "path", "Infer it from a SQLite file, a postgres:// URL, a workbook or CSV files.");
        var command = new Command("init", "Write a starter config, or one for data that you have.")
        {
            Flags.Config, Flags.Json, from,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            using var progress = ProgressBar.OnTerminal();
            var (source, dialect) = (parsed.GetValue(from), parsed.Dialect() with { Progress = progress });
            var result = source?.Contains("://") == false && (dialect.Format is not null || Importer.CanImport(source))
                ? await Importer.InitAsync(parsed.ConfigPath(), source, dialect, cancellationToken)
                : await Scaffold.InitAsync(parsed.ConfigPath(), source, cancellationToken);
            if (parsed.GetValue(Flags.Json))
            {
                Json.Object(json =>
                {
                    json.WriteString("config", result.ConfigPath);
                    json.WriteStrings("notes", result.Notes);
                });
                return;
            }

            Out.Line($"Wrote {result.ConfigPath}");
            foreach (var note in result.Notes)
            {
                Out.Line($"  {note}");
            }

            Out.Line($"Next: lattice sync{(parsed.GetValue(Flags.Config) is null ? "" : " with the same --config")}");
            if (source is null)
            {
                Out.Line("For a graph of this folder's code instead, run 'lattice graph init'.");
            }
        });
        return command.WithDialectFlags();
    }
}
