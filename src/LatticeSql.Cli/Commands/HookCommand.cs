using System.CommandLine;
using System.Text.Json;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class HookCommand
{
    public static Command Create()
    {
        var start = new Command("session-start", "Print the context with which a session of Claude Code starts.")
        {
            Flags.Config, Flags.Entity,
        };
        start.SetAction(async (parsed, cancellationToken) =>
        {
            // A session that is resumed or compacted may be in any folder of the project.
            if (Environment.GetEnvironmentVariable("CLAUDE_PROJECT_DIR") is { Length: > 0 } project)
            {
                Environment.CurrentDirectory = project;
            }

            await using var db = await parsed.OpenAsync(readOnly: true, cancellationToken);
            var view = db.View(new() { Entity = parsed.GetValue(Flags.Entity) });
            Out.Document(await ClaudeCode.StartContextAsync(view, cancellationToken));
        });
        var search = new Command("pre-search", "Remind the model of the code graph, and block nothing.");
        search.SetAction(_ => Json.Object(Remind));
        return new Command("hook", "What a client's hooks run.") { start, search };
    }

    // Plain text would never reach the model, and a decision to allow would skip the person's own rules.
    private static void Remind(Utf8JsonWriter json)
    {
        json.WriteStartObject("hookSpecificOutput");
        json.WriteString("hookEventName", "PreToolUse");
        json.WriteString(
            "additionalContext",
            "For a definition, its callers or what a change affects, Lattice's code graph is surer and shorter: " +
            "`lattice graph context|callers|impact|code SYMBOL`. For text and other files, go on searching.");
        json.WriteEndObject();
    }
}
