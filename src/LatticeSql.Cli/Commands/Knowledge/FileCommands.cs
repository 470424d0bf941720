using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary><c>export</c> and <c>import</c>.</summary>
internal static class FileCommands
{
    private static readonly Argument<string> Folder = new("folder") { Description = "Where the files go." };

    private static readonly Argument<string> Source = new("path")
    {
        Description = "An export, a folder of notes, or one file. Default: ~/.lattice/docs",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Export() => new Command("export", "Write each document as a Markdown file.")
    {
        Folder, KnowledgeFlags.Format,
    }.Running(ExportAsync);

    public static Command Import() => new Command("import", "Read an export or notes. A second run adds nothing.")
    {
        Aliases = { "migrate-content" },
        Arguments = { Source },
        Options = { KnowledgeFlags.Format },
    }.Running(ImportAsync, creates: true);

    private static async Task ExportAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var folder = PathIn(parsed, Folder)!;
        var (documents, files) = await knowledge.ExportAsync(folder, cancellationToken);
        files.Conflicts.Select(conflict => $"{conflict.File} had been edited. The edit is kept as {conflict.Copy}.")
            .Concat(files.Cleanup.Warnings).ToList().ForEach(Out.Warning);
        if (!parsed.WantsJson())
        {
            Out.Line($"Exported {DocumentPrinter.Count(documents)} to {folder}");
            return;
        }

        Json.Object(json =>
        {
            json.WriteNumber("documents", documents);
            json.WriteFiles(files.FilesWritten, files.FilesSkipped, files.Duration);
        });
    }

    private static async Task ImportAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        var path = PathIn(parsed, Source) ?? Path.Join(home, ".lattice", "docs");
        var result = await knowledge.ImportAsync(path, cancellationToken);
        result.Warnings.ToList().ForEach(Out.Warning);
        if (parsed.WantsJson())
        {
            Json.Object(json =>
            {
                json.WriteNumber("created", result.Created);
                json.WriteNumber("updated", result.Updated);
                json.WriteNumber("unchanged", result.Unchanged);
                json.WriteNumber("ignored", result.Ignored);
                json.WriteStrings("problems", result.Problems);
            });
        }
        else
        {
            var ignored = result.Ignored > 0 ? $", {result.Ignored} ignored as neither Markdown nor text" : "";
            Out.Line(
                $"Imported: {result.Created} new, {result.Updated} updated, {result.Unchanged} unchanged{ignored}");
        }

        if (result.Problems is [.., var last])
        {
            result.Problems.SkipLast(1).ToList().ForEach(Out.Error);
            throw new LatticeException(last);
        }
    }

    private static string? PathIn(ParseResult parsed, Argument<string> argument) =>
        parsed.Positional(argument) is var path && path != ""
            ? path
            : throw new LatticeException($"The {argument.Name} is empty. Give one.");
}
