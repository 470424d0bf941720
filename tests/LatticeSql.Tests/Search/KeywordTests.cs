using System.Text;
using CsCheck;
using LatticeSql.Search.Text;

namespace LatticeSql.Tests.Search;

public class KeywordTests
{
    private static readonly string[] Bodies =
    [
        "Use atomic_write_json for every state file.",
        "We write JSON, and an atomic clock keeps the time.",
        "The e5-large model was too slow.",
        "今天数据库连接失败了",
        "Zoë deployed the café's Straße menu.",
        "To be or not to be",
        "IT owns the printers",
        "데이터베이스가 느립니다",
    ];

    private static readonly Gen<string> AnyText = Rendering.Pieces.Joined(
        120,
        "a", "word", " ", "\n", ". ", "\"", "'", "*", "(", "^", ":", "-", "NEAR", "OR", "数", "。", "é", "😀", "\0",
        "\ud800", "\ufffe", "\u0301");

    [Theory]
    [InlineData("atomic_write_json", "1 2")]
    [InlineData("What about e5-large?", "3")]
    [InlineData("连接", "4")]
    [InlineData("为什么连接失败？", "4")]
    [InlineData("zoe CAFE strasse", "5")]
    [InlineData("Who is deploying menus, and unicorns?", "5")]
    [InlineData("\"state file AND (", "1")]
    [InlineData("to be or not to be", "6")]
    [InlineData("what does IT do", "7")]
    [InlineData("데이터베이스", "8")]
    [InlineData("ｃｌｏｃｋ", "2")]
    [InlineData("the unicorn", "")]
    [InlineData("", "")]
    public async Task A_question_is_taken_as_people_type_it(string query, string keys)
    {
        await using var project = await Notes.OpenAsync(null, Bodies);

        Assert.Equal(keys, await project.FindAsync(query));
    }

    [Fact]
    public async Task No_query_is_a_syntax_error()
    {
        await using var project = await Notes.OpenAsync(null, "a word");
        List<string> queries = [];
        Seeded.Check(AnyText, 300, queries.Add);

        foreach (var query in queries)
        {
            Assert.Equal("1", await project.FindAsync($"word {query}"));
        }
    }

    [Fact]
    public void Passages_keep_to_their_size_and_lose_no_character() => Seeded.Check(AnyText, 500, text =>
    {
        var passages = Passages.Of(text, mostBytes: 32);

        Assert.All(passages, passage => Assert.InRange(Encoding.UTF8.GetByteCount(passage), 1, 32));
        var (joined, at) = (string.Concat(passages), 0);
        foreach (var c in text.Where(c => !char.IsWhiteSpace(c)))
        {
            at = joined.IndexOf(c, at) + 1;
            Assert.NotEqual(0, at);
        }
    });

    [Fact]
    public async Task The_snippet_is_the_passage_that_matched_and_words_far_apart_both_count()
    {
        var filler = string.Concat(Enumerable.Repeat("Nothing much happened here. ", 60));
        await using var project =
            await Notes.OpenAsync(null, $"{filler}A zebra came.", $"A quagga left. {filler}A zebra came.");

        var hits = (await project.Db.SearchAsync("zebra quagga")).Hits;

        Assert.Equal(["2", "1"], hits.Select(hit => hit.Key));
        Assert.Matches("^….{0,400}A zebra came\\.$", hits[1].Snippet);
    }

    [Fact]
    public async Task Filters_and_the_limit_reach_past_the_best_rows()
    {
        await using var project = await Notes.OpenAsync(null, [.. Enumerable.Repeat("zebra", 300)]);
        project.Sql("UPDATE note SET topic = 'far' WHERE id > 296");

        var result = await project.Db.SearchAsync("zebra", new() { Limit = 3, Filters = [Filter.Eq("topic", "far")] });

        Assert.Equal("297 298 299", result.Keys());
    }

    [Fact]
    public async Task With_no_settings_all_declared_tables_compete_but_protected_ones()
    {
        await using var project = await Project.OpenAsync(
            """
            entities: { team: {}, log: {}, skipped: { fts: false } }
            entityContexts: { vault: { protected: true } }
            """,
            """
            CREATE TABLE team (a TEXT, b INT, name TEXT, PRIMARY KEY (a, b));
            CREATE TABLE log (line TEXT);
            CREATE TABLE skipped (id TEXT); CREATE TABLE vault (id TEXT);
            INSERT INTO team VALUES ('x', 1, 'red zebra');
            INSERT INTO log VALUES ('one'), ('two'), ('three'), ('a zebra ran');
            INSERT INTO skipped VALUES ('zebra'); INSERT INTO vault VALUES ('zebra');
            """);

        var hits = (await project.Db.SearchAsync("red zebra")).Hits;

        var place = project.Folder.IsOnPostgres ? "(0,4)" : "4";
        Assert.Equal(["team {\"a\":\"x\",\"b\":1}", $"log {place}"], hits.Select(hit => $"{hit.Table} {hit.Key}"));
        Assert.Equal(["line"], hits[1].Row.Keys);
        Assert.Equal("zebra", (await project.Db.SearchAsync("zebra", new() { Table = "vault" })).Keys());
    }

    [Theory]
    [InlineData("nope", null, "no table 'nope'")]
    [InlineData("sqlite_master", null, "'sqlite_master'")]
    [InlineData("note", SearchMode.Semantic, "Add 'embeddings: true'")]
    public async Task A_search_that_cannot_be_run_says_why(string table, SearchMode? mode, string cause)
    {
        await using var project = await Notes.OpenAsync(null);

        var error = await Assert.ThrowsAnyAsync<LatticeException>(
            () => project.Db.SearchAsync("x", new() { Table = table, Mode = mode }));

        Assert.Contains(cause, error.Message);
    }
}
