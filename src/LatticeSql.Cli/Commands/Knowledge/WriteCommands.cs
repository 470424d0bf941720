using System.CommandLine;
using LatticeSql.Cli.Terminal;

namespace LatticeSql.Cli.Commands.Knowledge;

/// <summary><c>create</c>, <c>update</c> and <c>delete</c>.</summary>
internal static class WriteCommands
{
    private static readonly ProseFlag Title = new("--title", "The title.");
    private static readonly ProseFlag Content = new("--content", "The content; usually Markdown.");
    private static readonly Option<bool> Stdin = Flags.Switch("--stdin", "Take the content from standard input.");
    private static readonly ProseFlag Summary = new("--summary", "A sentence or two.");
    private static readonly ProseFlag Topic = new("--topic", "The topic.");

    private static readonly Option<string> Entities =
        Flags.Text("--entities", "json", "All its entities: [{\"name\", \"type\", \"description\"}]");

    private static readonly Option<string> Relationships =
        Flags.Text("--relationships", "json", "All its relationships: [{\"source\", \"relation\", \"target\"}]");

    private static readonly Option<string> AddEntities = Flags.Text("--add-entities", "json", "More entities.");

    private static readonly Option<string> AddRelationships =
        Flags.Text("--add-relationships", "json", "More relationships.");

    private static readonly Option<bool> Extract =
        Flags.Switch("--extract", "Ask the configured chat model for entities and relationships.");

    private static readonly Option<bool> Force = Flags.Switch("--force", "Do not ask first.");

    public static Command Create() => new Command("create", "Store a new document.")
    {
        Title, Content, Stdin, Summary, Topic, Entities, Relationships, Extract, KnowledgeFlags.Format,
    }.Running(CreateAsync, creates: true);

    public static Command Update() => new Command("update", "Change a document. Its earlier versions are kept.")
    {
        KnowledgeFlags.Id, Title, Content, Stdin, Summary, Topic, Entities, Relationships, AddEntities,
        AddRelationships, Extract, KnowledgeFlags.Format,
    }.Running(UpdateAsync);

    public static Command Delete() => new Command("delete", "Remove a document, and what only it asserted.")
    {
        KnowledgeFlags.Id, Force, KnowledgeFlags.Format,
    }.Running(DeleteAsync);

    private static async Task CreateAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        if (parsed.GetValue(Title) is null)
        {
            throw new LatticeException("A document needs a title. Give it with --title.");
        }

        var fields = await FieldsAsync(parsed, cancellationToken);
        var document = fields.Content is not null
            ? await knowledge.CreateAsync(fields, cancellationToken)
            : throw new LatticeException("A document needs content. Give it with --content or --stdin.");
        parsed.Announce("Created", await ExtractAsync(knowledge, parsed, document, cancellationToken));
        try
        {
            foreach (var twin in await knowledge.NearDuplicatesAsync(document, cancellationToken))
            {
                Out.Warning($"It is a near duplicate of {twin.Id} ({DocumentPrinter.OnOneLine(twin.Title)}).");
            }
        }
        catch (LatticeException error)
        {
            Out.Warning($"It was not compared with the other documents. {error.Message}");
        }
    }

    private static async Task UpdateAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var fields = await FieldsAsync(parsed, cancellationToken);
        Option[] changes =
            [Title, Content, Stdin, Summary, Topic, Entities, Relationships, AddEntities, AddRelationships, Extract];
        var document = Array.Exists(changes, option => parsed.GetResult(option) is { Implicit: false })
            ? await knowledge.UpdateAsync(parsed.DocumentId(), fields, cancellationToken)
            : throw new LatticeException("Nothing is to be changed. Give --title, --content or another flag.");
        parsed.Announce("Updated", await ExtractAsync(knowledge, parsed, document, cancellationToken));
    }

    private static async Task DeleteAsync(
        KnowledgeBase knowledge, ParseResult parsed, CancellationToken cancellationToken)
    {
        var document = await knowledge.GetAsync(parsed.DocumentId(), cancellationToken);
        if (!parsed.GetValue(Force) && Console.IsInputRedirected)
        {
            throw new LatticeException($"There is no terminal to ask on. Add --force to delete {document.Id}.");
        }

        var question = $"Delete '{DocumentPrinter.OnOneLine(document.Title)}' ({document.Id})?";
        if (!parsed.GetValue(Force) && !await In.ConfirmAsync(question, cancellationToken))
        {
            throw new LatticeException("Nothing was deleted. Answer y to delete it.");
        }

        parsed.Announce("Deleted", await knowledge.DeleteAsync(document.Id, cancellationToken));
    }

    private static async Task<DocumentFields> FieldsAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        return new DocumentFields
        {
            Title = parsed.GetValue(Title),
            Summary = parsed.GetValue(Summary),
            Topic = parsed.GetValue(Topic),
            Entities = List(Entities, NamedEntity.ParseList),
            Relationships = List(Relationships, Relationship.ParseList),
            AddEntities = List(AddEntities, NamedEntity.ParseList) ?? [],
            AddRelationships = List(AddRelationships, Relationship.ParseList) ?? [],
            Content = (parsed.GetValue(Content), parsed.GetValue(Stdin)) switch
            {
                (null, true) => await In.TextAsync(cancellationToken),
                (_, true) => throw new LatticeException("Both --content and --stdin give the content. Leave one out."),
                var (content, _) => content,
            },
        };

        IReadOnlyList<T>? List<T>(Option<string> option, Func<string, string, IReadOnlyList<T>> parse) =>
            parsed.GetValue(option) is { } json ? parse(json, option.Name) : null;
    }

    /// <summary>The document is stored by now, so a failure here is only a warning.</summary>
    private static async Task<KnowledgeDocument> ExtractAsync(
        KnowledgeBase knowledge, ParseResult parsed, KnowledgeDocument document, CancellationToken cancellationToken)
    {
        try
        {
            return parsed.GetValue(Extract)
                ? await ChatModel.ExtractAsync(knowledge, document.Id, cancellationToken)
                : document;
        }
        catch (LatticeException error)
        {
            Out.Warning(
                $"The document is stored, but no entities were extracted. {error.Message} " +
                $"'lattice kb update {document.Id} --extract' tries again.");
            return document;
        }
    }
}
