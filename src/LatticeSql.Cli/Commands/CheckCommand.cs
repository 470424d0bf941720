using System.CommandLine;
using LatticeSql.Cli.Commands.Agents;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class CheckCommand
{
    private static readonly Option<bool> Offline = Flags.Switch("--offline", "Ask no service about its credentials.");

    public static Command Create()
    {
        var command = new Command("check", "Check the config, the database and the credentials, and change nothing.")
        {
            Flags.Config, Flags.Output, Flags.Json, Offline,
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

            var result = await db.CheckAsync(parsed.OutputFolder(), cancellationToken);
            List<string> notes = [.. result.Notes], warnings = [.. result.Warnings];
            if (db.Config.ConfiguresAgents())
            {
                await CheckAgentsAsync(db, !parsed.GetValue(Offline), notes, warnings, cancellationToken);
            }

            if (parsed.GetValue(Flags.Json))
            {
                PrintJson(notes, warnings);
            }
            else
            {
                Print(notes, warnings, parsed.ConfigPath());
            }
        });
        return command;
    }

    private static async Task CheckAgentsAsync(
        Lattice db, bool asks, List<string> notes, List<string> warnings, CancellationToken cancellationToken)
    {
        using var runtime = await OpenRuntime.OnAsync(db, cancellationToken);
        await runtime.CheckAsync(cancellationToken);
        var found = (asks ? await runtime.CheckCredentialsAsync(cancellationToken) : [])
            .ToLookup(service => service.Status, service => $"{service.Name}: {service.Detail}");
        if (found.Contains(HealthState.Failing))
        {
            throw new LatticeException(string.Join(' ', found[HealthState.Failing]));
        }

        notes.AddRange(found[HealthState.Healthy]);
        warnings.AddRange(found[HealthState.Unknown]);
    }

    private static void Print(List<string> notes, List<string> warnings, string config)
    {
        foreach (var line in notes.Concat(warnings.Select(warning => $"Warning: {warning}")))
        {
            Out.Line(line);
        }

        Out.Line(warnings.Count switch
        {
            0 => $"✓ {config} and its database are in order.",
            1 => $"✓ {config} works, with 1 warning.",
            var count => $"✓ {config} works, with {count} warnings.",
        });
    }

    private static void PrintJson(List<string> notes, List<string> warnings) => Json.Object(json =>
    {
        json.WriteStrings("warnings", warnings);
        json.WriteStrings("notes", notes);
    });
}
