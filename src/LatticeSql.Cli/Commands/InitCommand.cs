using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var from = Flags.Text("--from", "database", "Infer the config from a SQLite file.");
        var command =
            new Command("init", "Write a starter config, or one for a database that you have.") { Flags.Config, from };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var result = await Scaffold.InitAsync(parsed.ConfigPath(), parsed.GetValue(from), cancellationToken);
            Out.Line($"Wrote {result.ConfigPath}");
            foreach (var note in result.Notes)
            {
                Out.Line($"  {note}");
            }

            Out.Line($"Next: lattice sync{(parsed.GetValue(Flags.Config) is null ? "" : " with the same --config")}");
        });
        return command;
    }
}
