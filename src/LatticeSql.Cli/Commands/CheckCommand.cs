using System.CommandLine;
using LatticeSql.Cli.Commands.Agents;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Check the config, the database and the tracking, and change nothing.")
        {
            Flags.Config, Flags.Output, Flags.Json,
        };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var db = await parsed.Definitions()
                .Options(options => options with { ReadOnly = true })
                .OpenAsync(cancellationToken);
            if (db.Config?["knowledge"] is { } knowledge)
            {
                _ = new KnowledgeOptions().With(knowledge);
            }

            if (db.Config.ConfiguresAgents())
            {
                using var runtime = await OpenRuntime.OnAsync(db, cancellationToken);
                await runtime.CheckAsync(cancellationToken);
            }

            var result = await db.CheckAsync(parsed.OutputFolder(), cancellationToken);
            if (parsed.GetValue(Flags.Json))
            {
                PrintJson(result);
            }
            else
            {
                Print(result, parsed.ConfigPath());
            }
        });
        return command;
    }

    private static void Print(CheckResult result, string config)
    {
        foreach (var line in result.Notes.Concat(result.Warnings.Select(warning => $"Warning: {warning}")))
        {
            Out.Line(line);
        }

        Out.Line(result.Warnings.Count switch
        {
            0 => $"✓ {config} and its database are in order.",
            1 => $"✓ {config} works, with 1 warning.",
            var count => $"✓ {config} works, with {count} warnings.",
        });
    }

    private static void PrintJson(CheckResult result) => Json.Object(json =>
    {
        json.WriteStrings("warnings", result.Warnings);
        json.WriteStrings("notes", result.Notes);
    });
}
