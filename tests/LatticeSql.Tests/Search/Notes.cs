namespace LatticeSql.Tests.Search;

/// <summary>A searchable table of notes, and a model that is quick and can be watched.</summary>
internal static class Notes
{
    public const string Sql =
        "CREATE TABLE note (id INTEGER PRIMARY KEY, body TEXT, topic TEXT, secret TEXT, deleted_at TEXT);";

    public const string Keywords = "entities: { note: { hidden: [secret], fts: { fields: [body] } } }";

    /// <summary>One for all tests, since it takes a second to load.</summary>
    public static MiniLMGenerator MiniLM { get; } = new();

    public static async Task<Project> OpenAsync(Func<TableBuilder, TableBuilder>? define, params string[] bodies)
    {
        var project = await Project.OpenAsync(
            Keywords,
            Sql,
            builder => builder.Table("note", define ?? (table => table))
                .Options(options => options with { Embedder = MiniLM }));
        await project.Db.Table("note").InsertManyAsync(bodies.Select(body => new { body }));
        return project;
    }

    /// <summary>The keys that a search finds, best first, with spaces between them.</summary>
    public static async Task<string> FindAsync(this Project project, string query, SearchMode? mode = null) =>
        (await project.Db.SearchAsync(query, new() { Mode = mode })).Keys();

    public static string Keys(this SearchResult result) => string.Join(' ', result.Hits.Select(hit => hit.Key));
}

/// <summary>Embeds a text as how often it has each letter, and keeps what it was asked.</summary>
internal sealed class LetterModel(string name = "letters", int dimensions = 26)
{
    public List<string> Asked { get; } = [];

    public Func<string, CancellationToken, Task> Before { get; set; } = (_, _) => Task.CompletedTask;

    public static float[] VectorOf(string text, int dimensions = 26) =>
        [.. Enumerable.Range('a', dimensions).Select(letter => (float)text.Count(c => c == letter))];

    public TableBuilder Define(TableBuilder table) => table.Embeddings(["body"], name, EmbedAsync);

    public async Task<float[]> EmbedAsync(string text, CancellationToken cancellationToken)
    {
        await Before(text, cancellationToken);
        Asked.Add(text);
        return VectorOf(text, dimensions);
    }
}
