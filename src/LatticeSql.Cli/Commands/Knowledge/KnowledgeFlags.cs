using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary>What the <c>kb</c> commands share: their flags, and how each opens the knowledge base.</summary>
internal static class KnowledgeFlags
{
    public static Option<string> Database { get; } =
        Flags.Text("--db", "path", "A SQLite file or a PostgreSQL URL. Default: the config's, or else the user's own");

    public static Argument<string> Id { get; } = new("id") { Description = "A document's id, or its start." };

    public static Option<string> Topic { get; } = Flags.Text("--topic", "topic", "Only the documents of this topic.");

    public static Option<string> Format { get; } = Flags.Text("--format", "table|json", "How to print it.");

    /// <summary>A command that runs on the open knowledge base.</summary>
    /// <param name="command">Its name, arguments and own flags.</param>
    /// <param name="run">What it does.</param>
    /// <param name="creates">Whether it makes a database that is missing.</param>
    public static Command Running(
        this Command command, Func<KnowledgeBase, ParseResult, CancellationToken, Task> run, bool creates = false)
    {
        command.With(Flags.Json, Database, Flags.Config).SetAction(async (parsed, cancellationToken) =>
        {
            // A wrong format must stop a command before it stores anything.
            _ = parsed.WantsJson();
            await using var opened = await OpenKnowledge.OpenAsync(parsed, creates, cancellationToken);
            await run(opened.Knowledge, parsed, cancellationToken);
        });
        return command;
    }

    public static string DocumentId(this ParseResult parsed) => parsed.Positional(Id)!;

    public static bool WantsJson(this ParseResult parsed) =>
        parsed.FormatOf(Format, ("table", OutputFormat.Text), ("text", OutputFormat.Text), ("json", OutputFormat.Json))
            == OutputFormat.Json;

    /// <summary>Says what was done to a document: in the words that scripts look for, or as its JSON.</summary>
    public static void Announce(this ParseResult parsed, string verb, KnowledgeDocument document)
    {
        if (parsed.WantsJson())
        {
            Json.Print(document.ToJson());
        }
        else
        {
            Out.Line($"{verb} document {document.Id}");
        }

        Out.Flush();
    }
}
