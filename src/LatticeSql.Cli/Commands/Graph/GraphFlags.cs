using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Graph;

/// <summary>What the <c>graph</c> commands share: their flags, their project, and how they print.</summary>
internal static class GraphFlags
{
    public const int UsualLimit = 50;
    public const string Remedy = "--all shows them.";

    private static readonly Option<string> Limit = Flags.Text("--limit", "lines", "The most lines in each list.");
    private static readonly Option<bool> All = Flags.Switch("--all", "Cut no list.");

    public static Option<string> Project { get; } =
        Flags.Text("--project", "folder", "Default: the nearest folder with a lattice.toml or a graph");

    public static string ConfigIn(string folder) => Path.Join(folder, "lattice.toml");

    public static bool IsIn(string folder) => File.Exists(ConfigIn(folder));

    /// <summary>Whether a folder has a code graph and no memory.</summary>
    public static bool StandsAlone(string folder) => IsIn(folder) && !Flags.HasConfig(folder);

    public static bool IsAloneHere() => !Flags.HasConfig(".") && CodeIndex.FindProject() is not null;

    /// <param name="parsed">The command.</param>
    /// <param name="mayBeNew">Whether the working folder will do. A question should not index a home folder.</param>
    public static string ProjectFolder(this ParseResult parsed, bool mayBeNew) =>
        parsed.GetValue(Project) ?? CodeIndex.FindProject() ?? (mayBeNew
            ? "."
            : throw new LatticeException(
                "There is no code graph here. Run 'lattice graph build' in the project's folder."));

    public static Command Running(
        this Command command, Func<CodeIndex, ParseResult, CancellationToken, Task> run, bool mayBeNew = false)
    {
        command.With(Flags.Json, Project).SetAction(async (parsed, cancellationToken) =>
        {
            await using var index = await CodeIndex.OpenAsync(parsed.ProjectFolder(mayBeNew), cancellationToken);
            index.Refreshed += (_, result) =>
            {
                result.Warnings.ToList().ForEach(Out.Warning);
                Out.Message("The graph was stale, and is updated.");
            };
            await run(index, parsed, cancellationToken);
        });
        return command;
    }

    /// <summary>A command that prints one answer.</summary>
    public static Command Answering<T>(
        this Command command, Func<CodeIndex, ParseResult, CancellationToken, Task<T>> ask, int usualLimit = UsualLimit)
        where T : CodeAnswer => command.WithLimits().Running(async (index, parsed, cancellationToken) =>
            parsed.Print(await ask(index, parsed, cancellationToken), usualLimit));

    public static Command WithLimits(this Command command) => command.With(Limit, All);

    public static int MostLines(this ParseResult parsed, int usual = UsualLimit) =>
        parsed.GetValue(All) ? int.MaxValue : parsed.Number(Limit, least: 1) ?? usual;

    public static void Print(this ParseResult parsed, CodeAnswer answer, int usualLimit = UsualLimit)
    {
        if (parsed.GetValue(Flags.Json))
        {
            Json.Print(answer.ToJson());
        }
        else
        {
            Out.Document(answer.ToText(parsed.MostLines(usualLimit), Remedy));
        }
    }
}
