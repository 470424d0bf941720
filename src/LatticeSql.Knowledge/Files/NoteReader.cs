using LatticeSql.Knowledge.Graph;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Files;

/// <summary>Reads a file: an exported one exactly, and any other as people write notes.</summary>
internal static class NoteReader
{
    /// <summary>What front matter calls the note itself in a relationship.</summary>
    private const string Itself = "this";

    /// <param name="bytes">The file.</param>
    /// <param name="file">Its full path.</param>
    /// <param name="relativePath">Its path in the folder that is imported, with forward slashes.</param>
    /// <param name="saved">When it was last saved.</param>
    public static Note Read(byte[] bytes, string file, string relativePath, DateTimeOffset saved)
    {
        var clean = TextFile.Decode(bytes, file);
        var front = FrontMatter.Split(clean, file);
        if (front.Peek("id") is null || front.Take(FrontMatter.IsText, NoteWriter.FormatKey) is not { } format)
        {
            return clean.IndexOf('\0') is >= 0 and var at
                ? throw new LatticeException(
                    $"{file}:{clean.AsSpan(0, at).Count('\n') + 1}: A zero byte is not text. Remove it.")
                : ReadNote(front, file, relativePath, Times.Cut(saved));
        }

        if (format.Number(least: 1) > NoteWriter.Format)
        {
            throw format.Error("This export is from a newer Lattice. Update Lattice.");
        }

        // If the front matter's line ends have been converted, so have the content's.
        var exact = TextFile.Decode(bytes, file, isExact: true).TrimStart('\uFEFF');
        var head = clean[..^front.Body.Length];
        var content = exact.StartsWith(head, StringComparison.Ordinal) ? exact[head.Length..] : front.Body;
        return new Note(file, ReadExported(front, format, content)) { Saved = saved };
    }

    private static KnowledgeDocument ReadExported(FrontMatter front, Setting format, string content)
    {
        var id = front.Take(_ => true, "id")!;
        var blank = new KnowledgeDocument
        {
            Id = Guid.TryParse(id.Text(), out var uuid)
                ? uuid.ToString()
                : throw id.Error("This is no UUID. Correct it, or remove it to import the file as a new note."),
            CreatedAt = Time("created"),
            UpdatedAt = Time("updated"),
        };
        var fields = new DocumentFields
        {
            Title = Required("title").Name(),
            Summary = front.TakeText("summary"),
            Topic = front.TakeText("topic"),
            Content = content,
            Entities = Entities(front),
            Relationships = Relationships(front),
        };
        return fields.ApplyTo(blank) with { Properties = front.Rest(front.Take(entry => entry.IsMap, "properties")) };

        Setting Required(string key) =>
            front.Take(_ => true, key) ?? throw format.Error($"An export needs '{key}'. Add it.");

        DateTimeOffset Time(string key) => Required(key) is var setting && Times.Read(setting.Text()) is { } time
            ? time
            : throw setting.Error("This is no time. Write it like 2026-01-31T09:30:00Z.");
    }

    private static Note ReadNote(FrontMatter front, string file, string relativePath, DateTimeOffset saved)
    {
        var body = new NoteBody(front.Body);
        var name = Path.GetFileNameWithoutExtension(file);
        var title = Names.OrNull(front.TakeText("title")) ?? body.Heading ?? Names.OrNull(name) ?? relativePath;
        var (created, updated) = (front.TakeTime("created", "date"), front.TakeTime("updated", "modified"));
        var tags = Words(front.Take(IsWords, "tags", "tag")).Select(tag => Names.OrNull(tag.TrimStart('#')));
        var fields = new DocumentFields
        {
            Title = title,
            Summary = front.TakeText("summary", "description"),
            Topic = front.TakeText("topic") ?? (relativePath.Split('/') is [var folder, _, ..] ? folder : null),
            Content = front.Body,
            Entities = [new(title), .. tags.OfType<string>().Select(tag => new NamedEntity(tag)), .. Entities(front)],
            Relationships = Relationships(front).ConvertAll(
                link => link with { Source = Spell(link.Source), Target = Spell(link.Target) }),
        };
        var blank = new KnowledgeDocument { CreatedAt = created ?? updated ?? saved, UpdatedAt = updated ?? saved };
        var aliases = front.Peek("aliases") is { } listed && IsWords(listed) ? Words(listed) : [];
        return new Note(file, fields.ApplyTo(blank) with { Properties = front.Rest(null) })
        {
            Links = body.Links,
            KnownAs = [Path.ChangeExtension(relativePath, null), name, title, .. aliases],
            Saved = saved,
        };

        string Spell(string entity) => entity == Itself ? title : entity;
    }

    private static bool IsWords(Setting setting) =>
        !setting.IsMap && setting.OneOrMore().TrueForAll(item => item.IsNull || FrontMatter.IsText(item));

    /// <summary>The items of a list, or of a text with commas.</summary>
    private static IEnumerable<string> Words(Setting? setting) => setting switch
    {
        null => [],
        { IsList: true } => setting.Items().Where(FrontMatter.IsText).Select(item => item.Text()),
        _ => setting.Text().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
    };

    private static List<NamedEntity> Entities(FrontMatter front) =>
        (front.Take(_ => true, "entities")?.OneOrMore() ?? []).ConvertAll(item => item.IsMap
            ? new NamedEntity(
                item.Only("name", "type", "description").Required("name").Name(),
                item["type"]?.Text(),
                item["description"]?.Text())
            : new NamedEntity(item.Name()));

    private static List<Relationship> Relationships(FrontMatter front) =>
        (front.Take(_ => true, "relationships")?.Items() ?? []).ConvertAll(item => new Relationship(
            item.Only("source", "relation", "target").Required("source").Name(),
            item.Required("relation").Name(),
            item.Required("target").Name()));
}
