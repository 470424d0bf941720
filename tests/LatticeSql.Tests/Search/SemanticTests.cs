namespace LatticeSql.Tests.Search;

public class SemanticTests
{
    [Theory]
    [InlineData(SearchMode.Semantic)]
    [InlineData(SearchMode.Hybrid)]
    public async Task The_bundled_model_finds_a_meaning_at_the_end_of_a_long_text(SearchMode mode)
    {
        var filler = string.Concat(Enumerable.Repeat("The committee discussed the budget for next year. ", 80));
        await using var project = await Notes.OpenAsync(
            table => table.Embeddings("body"), filler, "Rotate the keys monthly.", filler + "\nOur puppy has fleas.");

        var hit = (await project.Db.SearchAsync("dog with parasites", new() { Mode = mode })).Hits[0];

        Assert.Equal("3", hit.Key);
        Assert.EndsWith("Our puppy has fleas.", hit.Snippet);
    }

    [Fact]
    public async Task The_bundled_model_gives_a_text_the_same_vector_in_any_batch()
    {
        string[] texts = ["short", "", "\ud800 $5 数据", string.Concat(Enumerable.Repeat("long text ", 5000))];

        var together = await Notes.MiniLM.GenerateAsync(texts);

        foreach (var (text, embedding) in texts.Zip(together))
        {
            var alone = (await Notes.MiniLM.GenerateAsync([text]))[0].Vector.ToArray();
            Assert.Equal(1, alone.Zip(embedding.Vector.ToArray(), (a, b) => a * b).Sum(), tolerance: 1e-4);
        }
    }

    [Fact]
    public async Task Scores_are_cosines_with_a_limit_and_a_least_score()
    {
        await using var project = await Notes.OpenAsync(new LetterModel().Define, "b", "aaab", "a", "ab");
        var options = new SearchOptions { Mode = SearchMode.Semantic, MinScore = 0.7 };

        var hits = (await project.Db.SearchAsync("a", options)).Hits;

        Assert.Equal([1, 0.9487, 0.7071], hits.Select(hit => Math.Round(hit.Score, 4)));
        Assert.Equal("3 2", (await project.Db.SearchAsync("a", options with { Limit = 2 })).Keys());
    }

    [Theory]
    [InlineData(3)]
    [InlineData(64)]
    [InlineData(100)]
    [InlineData(1027)]
    public async Task A_cosine_counts_every_dimension(int dimensions)
    {
        float[] VectorOf(string text) =>
            [.. Enumerable.Range(1, dimensions).Select(i => (float)(1 + Math.Sin(i * text.Length)))];
        double Dot(string left, string right) => VectorOf(left).Zip(VectorOf(right), (a, b) => (double)a * b).Sum();
        await using var project = await Notes.OpenAsync(
            table => table.Embeddings(["body"], "waves", (text, _) => Task.FromResult(VectorOf(text))), "row");

        var hit = (await project.Db.SearchAsync("q", new() { Mode = SearchMode.Semantic })).Hits[0];

        Assert.Equal(Dot("q", "row") / Math.Sqrt(Dot("q", "q") * Dot("row", "row")), hit.Score, tolerance: 1e-4);
    }

    [Fact]
    public async Task Only_new_text_is_embedded_and_only_by_a_search_that_needs_it()
    {
        var model = new LetterModel();
        await using var project = await Notes.OpenAsync(model.Define, "one", "two", "two", "gone");
        await project.RenderAsync();
        await project.FindAsync("q", SearchMode.Keyword);
        Assert.Empty(model.Asked);

        project.Sql("DELETE FROM note WHERE body = 'gone'");
        await project.FindAsync("q");
        project.Sql("UPDATE note SET id = id + 10, topic = 'x'; INSERT INTO note (body) VALUES ('three')");
        await using var next = await Lattice.FromConfig(project.ConfigPath).Table("note", model.Define).OpenAsync();
        await next.SearchAsync("q");

        Assert.Equal(["q", "one", "two", "q", "three"], model.Asked);
    }

    [Theory]
    [InlineData("other", 26)]
    [InlineData("letters", 20)]
    public async Task A_model_with_another_name_or_length_embeds_everything_again(string name, int dimensions)
    {
        await using var project = await Notes.OpenAsync(new LetterModel().Define, "aa", "bb");
        await project.FindAsync("a");
        var changed = new LetterModel(name, dimensions);

        await project.Db.DefineAsync(builder => builder.Table("note", changed.Define));

        Assert.Equal("2 1", await project.FindAsync("b", SearchMode.Semantic));
        Assert.Equal(["aa", "bb"], changed.Asked.Where(text => text != "b"));
    }

    [Fact]
    public async Task A_failing_embedder_leaves_keywords_and_the_search_catches_up_later()
    {
        var model = new LetterModel { Before = (_, _) => throw new InvalidOperationException("out of order") };
        await using var project = await Notes.OpenAsync(model.Define, "zebra", "horse");

        var result = await project.Db.SearchAsync("zebra");

        Assert.Equal(("1", SearchMode.Keyword, 2), (result.Keys(), result.Mode, result.Behind));
        Assert.Contains("out of order", result.Warnings[0]);
        await Assert.ThrowsAnyAsync<LatticeException>(() => project.FindAsync("zebra", SearchMode.Semantic));
        model.Before = (_, _) => Task.CompletedTask;
        result = await project.Db.SearchAsync("zebra");
        Assert.Equal(("1 2", SearchMode.Hybrid, 0), (result.Keys(), result.Mode, result.Behind));
    }

    [Fact]
    public async Task One_text_that_the_model_refuses_holds_back_no_other()
    {
        var model = new LetterModel();
        model.Before = (text, _) => text == "text 7" ? throw new InvalidOperationException("no") : Task.CompletedTask;
        await using var project =
            await Notes.OpenAsync(model.Define, [.. Enumerable.Range(0, 100).Select(n => $"text {n}")]);

        var result = await project.Db.SearchAsync("text");

        Assert.Equal(1, result.Behind);
        Assert.Contains("One is in note '8'", Assert.Single(result.Warnings));
    }

    [Fact]
    public async Task An_embedder_that_hangs_holds_up_no_write_render_or_other_search()
    {
        var (model, hanging) = (new LetterModel(), new TaskCompletionSource());
        var release = new TaskCompletionSource();
        model.Before = (text, _) => text == "zebra" && hanging.TrySetResult() ? release.Task : Task.CompletedTask;
        await using var project = await Notes.OpenAsync(model.Define, "zebra");
        var slow = project.FindAsync("q");
        await hanging.Task;

        await project.Db.Table("note").InsertAsync(new { body = "horse" });
        await project.RenderAsync();
        var impatient = await project.Db.SearchAsync("horse", new() { Wait = TimeSpan.FromMilliseconds(20) });

        Assert.Equal(("2 1", 2), (impatient.Keys(), impatient.Behind));
        Assert.Contains("The search is behind", Assert.Single(impatient.Warnings));
        release.SetResult();
        Assert.Contains("1", await slow);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_row_gains_from_its_neighbours_only_where_neighbours_are_alike(bool isInRuns)
    {
        // Ten topics, each a letter: in runs of six rows, or dealt out in turn.
        var bodies = Enumerable.Range(0, 60).Select(n => $"{(char)('a' + (isInRuns ? n / 6 : n % 10))} {n:00}");
        await using var project = await Notes.OpenAsync(new LetterModel().Define, [.. bodies]);

        var hits = (await project.Db.SearchAsync("33", new() { Limit = 5 })).Hits;

        Assert.Equal("34", hits[0].Key);
        Assert.Equal(isInRuns, hits.Select(hit => hit.Key).Order().SequenceEqual(["32", "33", "34", "35", "36"]));
    }
}
