using System.Text;

namespace LatticeSql.Tests.Search;

/// <summary>The index says what the database says, whatever has happened to either.</summary>
public class IndexTests
{
    [Fact]
    public async Task A_fact_is_found_in_every_mode_however_it_was_written_and_not_once_it_is_deleted()
    {
        await using var project = await Project.OpenAsync(
            """
            entities:
              agent: { fts: { fields: [role] }, embeddings: { fields: [role] } }
              task: { fts: { fields: [title] }, embeddings: { fields: [title] } }
            """ + "\n" + Sessions.Config.Replace("default-detail", "default-detail, editable: [role]"),
            Sessions.Sql,
            builder => builder.Options(options => options with { Embedder = Notes.MiniLM }));
        string[] facts =
            ["The zebra eats grass", "Invoices are due on Friday", "Lisbon has yellow trams", "Plays the violin"];
        await project.SyncAsync();
        await project.Db.SearchAsync("warm");

        await project.Db.Table("task").InsertAsync(new { title = facts[0] });
        project.Sql($"INSERT INTO task (title) VALUES ('{facts[1]}')");
        project.Write("agents/writer/AGENT.md", project["agents/writer/AGENT.md"].Replace("writes", facts[3]));
        await project.SubmitAsync(Sessions.Create(facts[2]));

        string[] questions = ["What does a zebra eat?", "when are invoices due", "trams", "Who plays violin?"];
        foreach (var mode in Enum.GetValues<SearchMode>())
        {
            Assert.Equal(facts, (await SnippetsAsync(mode)).Select(found => found[0]));
        }

        project.Sql("DELETE FROM task WHERE id > 3; DELETE FROM agent WHERE id = 'a3'");
        foreach (var mode in Enum.GetValues<SearchMode>())
        {
            Assert.Empty((await SnippetsAsync(mode)).SelectMany(found => found).Intersect(facts));
        }

        Task<List<string>[]> SnippetsAsync(SearchMode mode) => Task.WhenAll(questions.Select(async question =>
            (await project.Db.SearchAsync(question, new() { Mode = mode })).Hits.Select(hit => hit.Snippet).ToList()));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("scan")]
    public async Task After_any_history_it_scores_as_a_fresh_index_does(string tracking)
    {
        const string Sql = "CREATE TABLE note (id TEXT PRIMARY KEY COLLATE NOCASE, body TEXT, deleted_at TEXT)";
        const string Columns = "id TEXT PRIMARY KEY, body TEXT, deleted_at TEXT";
        string[] words = ["red", "green", "blue", "zebra", "quagga"];
        var (random, model) = (new Random(2026), new LetterModel());
        await using var project = await Project.OpenAsync(
            $"tracking: {tracking}",
            Sql,
            builder => builder.Table("note", table => model.Define(table).Keywords("body")));
        for (var round = 0; round < 30; round++)
        {
            project.Sql(string.Join(";\n", Enumerable.Range(0, 4).Select(_ => Change())));
            await using var fresh = await Storage.Stores.InMemory.Table("note", table => table.Columns(Columns))
                .Table("note", table => new LetterModel().Define(table).Keywords("body")).OpenAsync();
            await fresh.Table("note").InsertManyAsync(await project.Db.Table("note").QueryAsync());

            foreach (var mode in new[] { SearchMode.Keyword, SearchMode.Semantic })
            {
                Assert.Equal(await ScoresAsync(fresh, mode), await ScoresAsync(project.Db, mode));
            }
        }

        Assert.Distinct(model.Asked.Where(text => text != "red zebra?"));

        string Key() => $"'{"abcdABCD"[random.Next(8)]}'";
        string Body() => $"'{string.Join(' ', random.GetItems(words, random.Next(2) == 0 ? 2 : 150))}'";
        string Change() => random.Next(9) switch
        {
            < 3 => $"INSERT OR REPLACE INTO note (id, body) VALUES ({Key()}, {Body()})",
            3 => $"UPDATE note SET body = {Body()} WHERE id = {Key()}",
            4 when project.Folder.IsOnPostgres => $"UPDATE note SET id = id || 'x' WHERE id = {Key()} AND NOT EXISTS " +
                "(SELECT FROM note WHERE length(id) > 1)",
            4 => $"UPDATE OR REPLACE note SET id = {Key()} WHERE id = {Key()}",
            5 => $"UPDATE note SET deleted_at = iif(deleted_at IS NULL, 'now', NULL) WHERE id = {Key()}",
            6 => $"DELETE FROM note WHERE id = {Key()}",
            7 => $"BEGIN; UPDATE note SET body = {Body()}; ROLLBACK",
            _ => project.Folder.IsOnPostgres ? "CLUSTER note USING note_pkey" : "VACUUM",
        };

        static async Task<List<string>> ScoresAsync(Lattice db, SearchMode mode) =>
        [
            .. (await db.SearchAsync("red zebra?", new() { Mode = mode })).Hits
                .Select(hit => $"{hit.Key} {hit.Score:F4}").Order(StringComparer.Ordinal),
        ];
    }

    [Fact]
    public async Task Secret_values_are_not_indexed_shown_or_sent_even_if_they_are_listed()
    {
        var model = new LetterModel();
        string[] fields = ["body", "topic", "secret"];
        await using var project = await Project.OpenAsync(
            "security: { encryptionKey: k }\nentities: { note: { hidden: [secret], encrypted: [topic] } }",
            Notes.Sql,
            builder => builder.Table("note", note => note.Keywords(fields).Embeddings(fields, "m", model.EmbedAsync)));
        await project.Db.Table("note").InsertAsync(new { body = "plain", topic = "quagga", secret = "zebra" });

        var result = await project.Db.SearchAsync("plain");

        Assert.Equal("""{"id":1,"body":"plain","topic":"[encrypted]","deleted_at":null}""", $"{result.Hits[0].Row}");
        Assert.Contains(result.Warnings, warning => warning.Contains("'note.secret' is hidden"));
        Assert.Equal(["plain", "plain"], model.Asked);
        Assert.Equal("", await project.FindAsync("zebra quagga encrypted", SearchMode.Keyword));
        await Assert.ThrowsAsync<LatticeException>(
            () => project.Db.SearchAsync("plain", new() { Filters = [Filter.Like("secret", "z%")] }));
    }

    [Fact]
    [OnlySqlite]
    public async Task A_column_that_becomes_hidden_leaves_no_trace_in_the_file()
    {
        await using var project = await Project.OpenAsync(
            "entities: { note: { fts: true } }", Notes.Sql + "INSERT INTO note (body, secret) VALUES ('a', 'zebra')");
        Assert.Equal("1", await project.FindAsync("zebra"));

        project.Sql("CREATE TABLE other (id TEXT)");
        await project.ReopenAsync("entities: { note: { hidden: [secret] }, other: { fts: true } }");

        Assert.Equal("", await project.FindAsync("zebra"));
        await project.ReopenAsync();
        Assert.DoesNotContain("zebra", Encoding.Latin1.GetString(File.ReadAllBytes(project.Folder["app.db.search"])));
    }

    [Fact]
    [OnlySqlite]
    public async Task A_damaged_index_is_built_again_and_a_newer_one_is_refused()
    {
        await using var project = await Notes.OpenAsync(null, "zebra");
        project.Folder.Write("app.db.search", new string('x', 5000));

        Assert.Equal("1", await project.FindAsync("zebra"));

        await project.ReopenAsync();
        project.Folder.Sql("PRAGMA user_version = 2", "app.db.search");
        var error = await Assert.ThrowsAnyAsync<LatticeException>(() => project.FindAsync("zebra"));
        Assert.Contains("newer Lattice", error.Message);
    }

    [Fact]
    [OnlySqlite]
    public async Task Where_the_index_cannot_be_written_a_search_works_and_says_so()
    {
        await using var project = await Notes.OpenAsync(null, "zebra");
        Directory.CreateDirectory(project.Folder["app.db.search"]);

        var result = await project.Db.SearchAsync("zebra");

        Assert.Equal("1", result.Keys());
        Assert.Contains("builds the search index anew", Assert.Single(result.Warnings));
    }

    [Fact]
    public async Task Two_programs_share_an_index_even_with_different_settings()
    {
        await using var project = await Notes.OpenAsync(null, "zebra");
        await using var other = await Lattice.FromConfig(project.ConfigPath)
            .Table("note", table => table.Keywords("topic")).OpenAsync();
        project.Sql("INSERT INTO note (body, topic) VALUES ('horse', 'zebra')");

        Assert.Equal("1", await project.FindAsync("zebra"));
        Assert.Equal("2", (await other.SearchAsync("zebra")).Keys());
        Assert.Equal("1", await project.FindAsync("zebra"));
    }
}
