using System.CommandLine;
using System.Text.Json.Nodes;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary><c>history</c> and <c>restore</c>.</summary>
internal static class VersionCommands
{
    private static readonly Option<string> Version =
        Flags.Text("--version", "number", "The version. Default: the one before the last change");

    public static Command History() => new Command("history", "List a document's versions with their differences.")
    {
        KnowledgeFlags.Id, KnowledgeFlags.Format,
    }.Running(HistoryAsync);

    public static Command Restore() => new Command("restore", "Bring back an earlier version, or a deleted document.")
    {
        KnowledgeFlags.Id, Version, KnowledgeFlags.Format,
    }.Running(RestoreAsync);

    private static async Task HistoryAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var versions = await knowledge.HistoryAsync(parsed.DocumentId(), cancellationToken);
        if (parsed.WantsJson())
        {
            Json.Print(versions.Select(ToJson));
            return;
        }

        foreach (var version in versions)
        {
            var (when, title) =
                (DocumentPrinter.When(version.Document), DocumentPrinter.OnOneLine(version.Document.Title));
            Out.Line($"Version {version.Number}  {when}  {version.Change}  {title}");
            foreach (var line in version.Difference().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(2))
            {
                Out.Line($"    {line}");
            }
        }
    }

    private static async Task RestoreAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var version = parsed.Number(Version, least: 1);
        parsed.Announce("Restored", await knowledge.RestoreAsync(parsed.DocumentId(), version, cancellationToken));
    }

    private static JsonObject ToJson(DocumentVersion version)
    {
        var json = version.Document.ToJson();
        json.Insert(0, "version", version.Number);
        json.Insert(1, "change", version.Change);
        json["difference"] = version.Difference();
        return json;
    }
}
