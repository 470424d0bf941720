using System.CommandLine;
using System.Diagnostics;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class GenerateCommand
{
    public static Command Create()
    {
        var folder = Flags.Text("--out", "folder", "Where the code goes. Default: ./generated", "-o");
        var space = Flags.Text("--namespace", "name", "The namespace of the C# records.");
        var scaffold = Flags.Switch("--scaffold", "Also create each table's missing file, empty.");
        var command = new Command("generate", "Write C# records, TypeScript types and the SQL for the config's tables.")
        {
            Flags.Config, folder, space, scaffold, Flags.Output, Flags.Json,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var start = Stopwatch.GetTimestamp();
            var options = new GenerateOptions
            {
                Namespace = parsed.GetValue(space),
                ScaffoldIn = parsed.GetValue(scaffold) ? parsed.OutputFolder() : null,
            };
            var files = await Scaffold.GenerateAsync(
                parsed.ConfigPath(), parsed.GetValue(folder) ?? "generated", options, cancellationToken);
            if (parsed.GetValue(Flags.Json))
            {
                Json.Object(json => json.WriteFiles(files, skipped: 0, Stopwatch.GetElapsedTime(start)));
                return;
            }

            Out.Line($"Generated {files.Count} file(s):");
            foreach (var file in files)
            {
                Out.Line($"  ✓ {file}");
            }
        });
        return command;
    }
}
