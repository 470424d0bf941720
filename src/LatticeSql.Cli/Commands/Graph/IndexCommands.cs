using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Graph;

/// <summary>The commands that make the graph, check its tags and write it out.</summary>
internal static class IndexCommands
{
    private static readonly Option<bool> Strict = Flags.Switch("--strict", "Count warnings as errors.");
    private static readonly Option<bool> Unresolved =
        Flags.Switch("--unresolved", "List the calls that were not resolved.");

    public static Command Init()
    {
        var command = new Command("init", "Write a lattice.toml for the languages that are found.")
            .With(Flags.Json, GraphFlags.Project);
        command.SetAction(parsed =>
        {
            var folder = parsed.GetValue(GraphFlags.Project) ?? ".";
            var (isKept, languages) = (GraphFlags.IsIn(folder), CodeIndex.Init(folder));
            if (parsed.GetValue(Flags.Json))
            {
                Json.Object(json =>
                {
                    json.WriteString("config", Path.GetFullPath(GraphFlags.ConfigIn(folder)));
                    json.WriteStrings("languages", languages);
                });
                return;
            }

            Out.Line(isKept ? "✓ lattice.toml is there already, and stays." : "✓ Wrote lattice.toml");
            Out.Line(
                $"Languages: {string.Join(", ", languages.DefaultIfEmpty("none yet"))}. Next: lattice graph build");
        });
        return command;
    }

    public static Command Build() => new Command("build", "Index every source file.").Running(
        async (index, parsed, cancellationToken) =>
            Print(await index.BuildAsync(cancellationToken), parsed), mayBeNew: true);

    public static Command Update() => new Command("update", "Index what has changed.").Running(
        async (index, parsed, cancellationToken) =>
            Print(await index.UpdateAsync(cancellationToken), parsed), mayBeNew: true);

    public static Command Lint() =>
        new Command("lint", "Find missing, invalid, misspelt, orphaned and stale tags.") { Strict, Unresolved }
            .WithLimits().Running(LintAsync);

    public static Command Populate() =>
        new Command("populate", "Print instructions for an agent that is to tag the code.")
        .Running(PopulateAsync);

    public static Command Export() => new Command("export", "Print all symbols and edges as JSON.").Running(
        async (index, _, cancellationToken) =>
        {
            await index.ExportAsync(Out.Stream, cancellationToken);
            Out.Line();
        });

    private static async Task PopulateAsync(CodeIndex index, ParseResult parsed, CancellationToken cancellationToken)
    {
        var text = await index.PopulateAsync(cancellationToken);
        if (parsed.GetValue(Flags.Json))
        {
            Json.Object(json => json.WriteString("text", text));
        }
        else
        {
            Out.Document(text);
        }
    }

    private static async Task LintAsync(CodeIndex index, ParseResult parsed, CancellationToken cancellationToken)
    {
        var found = await index.LintAsync(cancellationToken);
        var report = found.With(found.IsStrict || parsed.GetValue(Strict), parsed.GetValue(Unresolved));
        parsed.Print(report);
        if (report.Errors > 0)
        {
            throw new LatticeException("Some tags are wrong or missing. Correct what is listed.");
        }
    }

    private static void Print(IndexResult result, ParseResult parsed)
    {
        result.Warnings.ToList().ForEach(Out.Warning);
        if (!parsed.GetValue(Flags.Json))
        {
            Out.Line($"Indexed {result.Parsed} of {result.Files} files, and resolved the calls of {result.Linked}, " +
                $"in {(long)result.Duration.TotalMilliseconds}ms");
            return;
        }

        Json.Object(json =>
        {
            json.WriteNumber("files", result.Files);
            json.WriteNumber("parsed", result.Parsed);
            json.WriteNumber("linked", result.Linked);
            json.WriteNumber("durationMs", (long)result.Duration.TotalMilliseconds);
            json.WriteStrings("warnings", result.Warnings);
        });
    }
}
