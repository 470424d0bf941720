using System.CommandLine;
using System.CommandLine.Parsing;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands;

/// <summary>The flags that several commands share, and what they mean.</summary>
internal static class Flags
{
    private static readonly string[] UsualConfigs = ["lattice.config.yml", "botinabox.config.yml"];

    public static Option<string> Config { get; } =
        Text("--config", "path", "The config. Default: ./lattice.config.yml", "-c");

    public static Option<string> Output { get; } =
        Text("--output", "folder", "Where the files go. Default: context, beside the config", "--output-dir");

    public static Option<bool> Json { get; } = Switch("--json", "Print the result as JSON.");

    public static Option<bool> Cleanup { get; } = Switch("--cleanup", "Also remove what nothing renders any more.");

    public static Option<string> MaxWait { get; } =
        Text("--max-wait", "seconds", "Embed new text for no longer than this, and go on without the rest.");

    public static Option<string> Mode { get; } =
        Text("--mode", "keyword|semantic|hybrid", "What to rank by. Default: all that is set up");

    public static Option<string> Entity { get; } =
        Text("--entity", "slug", "The entity that acts. Default: the config's mcp.entity");

    private static Option<string> Protected { get; } =
        Text("--protected", "names", "More files that a cleanup keeps, separated by commas.");

    private static Option<bool> NoOrphanDirs { get; } =
        Switch("--no-orphan-dirs", "Keep the folders of entities that are gone.");

    private static Option<bool> NoOrphanFiles { get; } =
        Switch("--no-orphan-files", "Keep other files that nothing renders any more.");

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string> Text(string name, string placeholder, string description, params string[] aliases)
    {
        var option = new Option<string>(name, aliases) { HelpName = placeholder, Description = description };
        option.Validators.Add(result =>
        {
            // Or "--output --json" would make a folder of that name.
            if (result.Tokens is [{ Value: "" or ['-', '-', ..] }])
            {
                result.AddError($"{name} needs a value.");
            }
        });
        return option;
    }

    /// <summary>A whole number that is at least <paramref name="least"/>, or null if the flag is not given.</summary>
    public static int? Number(this ParseResult parsed, Option<string> option, int least) =>
        parsed.GetValue(option) is not { } text ? null
        : int.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var number)
            && number >= least ? number
        : throw new LatticeException($"{option.Name} takes a whole number from {least} up, not '{text}'.");

    /// <summary>What the word of a flag stands for, or null if the flag is not given.</summary>
    public static T? Choice<T>(this ParseResult parsed, Option<string> option, params (string Word, T Value)[] choices)
        where T : struct =>
        parsed.GetValue(option) is { } text ? Choose(option.Name, text, choices) : null;

    public static T Choose<T>(string flag, string text, params (string Word, T Value)[] choices) =>
        Array.FindIndex(choices, choice => choice.Word.Equals(text, StringComparison.OrdinalIgnoreCase))
            is >= 0 and var at
            ? choices[at].Value
            : throw new LatticeException(
                $"{flag} takes {string.Join(", ", choices[..^1].Select(choice => choice.Word))} or " +
                $"{choices[^1].Word}, not '{text}'.");

    /// <summary>A flag that may be given more than once.</summary>
    public static Option<string[]> Many(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description, Arity = ArgumentArity.OneOrMore };

    public static SearchMode? Ranking(this ParseResult parsed) => parsed.Choice(
        Mode, ("keyword", SearchMode.Keyword), ("semantic", SearchMode.Semantic), ("hybrid", SearchMode.Hybrid));

    public static TimeSpan? WaitTime(this ParseResult parsed) =>
        parsed.Number(MaxWait, least: 0) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>An argument's value. The parser would take a misspelt flag for one.</summary>
    public static string? Positional(this ParseResult parsed, Argument<string> argument) =>
        parsed.GetValue(argument) is var value && value is ['-', '-', ..]
            ? throw new LatticeException(
                $"Unknown flag '{value}'. See '{NameOf(parsed.CommandResult)} --help'.")
            : value;

    /// <summary>A command as it is typed, such as <c>lattice setup claude-code</c>.</summary>
    public static string NameOf(CommandResult command) =>
        command.Parent is CommandResult above ? $"{NameOf(above)} {command.Command.Name}" : command.Command.Name;

    public static Command With(this Command command, params Option[] options)
    {
        Array.ForEach(options, command.Add);
        return command;
    }

    public static Command WithCleanupFlags(this Command command) =>
        command.With(Protected, NoOrphanDirs, NoOrphanFiles);

    public static bool HasConfig(string folder) => UsualConfigs.Any(name => File.Exists(Path.Join(folder, name)));

    public static string ConfigPath(this ParseResult parsed) =>
        Path.GetFullPath(parsed.GetValue(Config) ?? Array.Find(UsualConfigs, File.Exists) ?? UsualConfigs[0]);

    /// <summary>The config's definitions, with those of the packages that it uses.</summary>
    public static LatticeBuilder Definitions(this ParseResult parsed, bool needsAgents = false) =>
        Lattice.FromConfig(parsed.ConfigPath()).WithAgents(!needsAgents).WithGoogle(onlyIfConfigured: true);

    public static string OutputFolder(this ParseResult parsed) =>
        parsed.GetValue(Output) ?? Path.Join(Path.GetDirectoryName(parsed.ConfigPath()), "context");

    public static CleanupOptions CleanupOptions(this ParseResult parsed) => new()
    {
        RemoveOrphanedDirectories = !parsed.GetValue(NoOrphanDirs),
        RemoveOrphanedFiles = !parsed.GetValue(NoOrphanFiles),
        ProtectedFiles = parsed.GetValue(Protected)?.Split(
            ',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [],
    };

    /// <summary>Opens the config's database, and prints the config's warnings.</summary>
    public static Task<Lattice> OpenAsync(
        this ParseResult parsed, bool readOnly, CancellationToken cancellationToken) =>
        parsed.OpenAsync(options => options with { ReadOnly = readOnly }, cancellationToken);

    /// <inheritdoc cref="OpenAsync(ParseResult, bool, CancellationToken)"/>
    public static async Task<Lattice> OpenAsync(
        this ParseResult parsed, Func<LatticeOptions, LatticeOptions> options, CancellationToken cancellationToken)
    {
        var db = await parsed.OpenQuietlyAsync(options, cancellationToken);
        db.PrintConfigWarnings();
        return db;
    }

    public static Task<Lattice> OpenQuietlyAsync(
        this ParseResult parsed, Func<LatticeOptions, LatticeOptions> options, CancellationToken cancellationToken)
    {
        // Loading SQLite takes as long as loading the YAML parser, and another core is free to do it meanwhile.
        _ = Task.Run(WarmUpAsync, CancellationToken.None);
        return parsed.Definitions().Options(options).OpenAsync(cancellationToken);
    }

    public static void PrintConfigWarnings(this Lattice db)
    {
        foreach (var warning in db.ConfigWarnings)
        {
            Out.Warning(warning);
        }
    }

    private static async Task WarmUpAsync()
    {
        await using var scratch = await Lattice.FromDatabase(":memory:")
            .Table("t", table => table.Columns("id TEXT PRIMARY KEY"))
            .OpenAsync();
    }
}
