using System.CommandLine;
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
        return new Command("hook", "What a client's hooks run.") { start };
    }
}
