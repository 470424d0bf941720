using System.CommandLine;
using LatticeSql.Cli.Commands.Graph;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

internal static class SetupCommand
{
    private static readonly Option<bool> DryRun =
        Flags.Switch("--dry-run", "Say what would change, and write nothing.");

    public static Command Create()
    {
        var claude =
            new Command("claude-code", "Add the MCP server, a start hook and skills to this folder's Claude Code.")
        {
            Flags.Config, Flags.Output, Flags.Json, Flags.Entity, DryRun,
        };
        claude.SetAction(SetUpAsync);
        return new Command("setup", "Connect a client to this project.") { claude };
    }

    private static async Task SetUpAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        var options = new ClaudeCodeOptions
        {
            Command = OwnCommand(),
            Config = FromProject(parsed.ConfigPath()),
            Output = parsed.GetValue(Flags.Output) is { } output ? FromProject(output) : null,
            Entity = parsed.GetValue(Flags.Entity),
            DryRun = parsed.GetValue(DryRun),
            HasCodeGraph = GraphFlags.IsIn("."),
        };

        if (parsed.GetValue(Flags.Config) is null && options.Entity is null && !File.Exists(options.Config))
        {
            Print(
                parsed,
                [.. options.HasCodeGraph ? ClaudeCode.SetUp(options with { Config = null }) : [], .. Teach(options)],
                "There is no lattice.config.yml here. After 'lattice init', this also connects that memory.");
            return;
        }

        // A wrong config or entity should fail now, and not unseen in each session.
        await using var db = await parsed.OpenAsync(readOnly: true, cancellationToken);
        var entity = await db.View(new() { Entity = options.Entity }).EntityAsync(cancellationToken);
        Print(
            parsed,
            [.. ClaudeCode.SetUp(options), .. Teach(options)],
            $"Claude Code starts '{string.Join(' ', options.Command)} mcp', and asks you once to approve it.",
            entity is null
                ? "--entity SLUG sets the entity with whose context each session starts."
                : $"Each session starts with the context of {entity}.");
    }

    private static IEnumerable<SettingsChange> Teach(ClaudeCodeOptions options)
    {
        var tool = ForShell(options.Command);
        yield return ClaudeCode.AddSkill("research", KnowledgeTools.Skill($"{tool} kb"), options);
        if (options.HasCodeGraph)
        {
            yield return ClaudeCode.AddGuidance("graph", CodeTools.Guidance($"{tool} graph"), options);
        }
    }

    // The files may hold other servers' secrets, so only their names are told.
    private static void Print(ParseResult parsed, SettingsChange[] changes, params string[] notes)
    {
        if (parsed.GetValue(Flags.Json))
        {
            var written = changes.Where(change => change.IsChanged).Select(change => Path.GetFullPath(change.Path));
            Json.Object(json =>
            {
                json.WriteStrings("filesWritten", written);
                json.WriteNumber("filesSkipped", changes.Count(change => !change.IsChanged));
                json.WriteStrings("notes", notes);
            });
            return;
        }

        foreach (var change in changes)
        {
            Out.Line(
                change.IsChanged ? $"✓ {(parsed.GetValue(DryRun) ? "Would write" : "Wrote")} {change.Path}"
                : change.IsKept ? $"✓ {change.Path} is yours, and stays. Remove it to get Lattice's."
                : $"✓ {change.Path} is set up already.");
        }

        Array.ForEach(notes, Out.Line);
    }

    private static string ForShell(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word.All(c => char.IsAsciiLetterOrDigit(c) || "/._-".Contains(c)) ? word : $"'{word.Replace("'", @"'\''")}'"));

    private static string FromProject(string path) => Path.GetRelativePath(".", path).Replace('\\', '/');

    /// <summary>
    /// The bare name if that finds the tool, so that the settings also work for others who share them.
    /// </summary>
    private static string[] OwnCommand()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var name = OperatingSystem.IsWindows() ? "lattice.exe" : "lattice";
        return folders.Any(folder => Path.IsPathRooted(folder) && File.Exists(Path.Join(folder, name))) ? ["lattice"]
            : Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
                ? [Environment.ProcessPath!, Path.Join(AppContext.BaseDirectory, "lattice.dll")]
            : [Environment.ProcessPath!];
    }
}
