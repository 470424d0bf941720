using LatticeSql.Tests.Search;
using LatticeSql.Tests.Storage;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Knowledge;

public class DocumentTests
{
    [Fact]
    public async Task Content_comes_back_exactly_and_a_unique_start_of_the_id_is_enough()
    {
        const string Content = "\uFEFF---\r\n\e[1m'; DROP TABLE kb_document; -- 🦆\t \n\n";
        await using var shelf = await Shelf.OpenAsync();
        var made = await shelf.Knowledge.CreateAsync(new() { Title = "One", Content = Content });

        Assert.Equal(Content, (await shelf.Knowledge.GetAsync(made.Id[..3].ToUpperInvariant())).Content);
        await FailsAsync(() => shelf.Knowledge.GetAsync("%"), "No document");
        await FailsAsync(() => shelf.Knowledge.GetAsync(" "), "empty");

        for (var i = 0; i < 16; i++)
        {
            await shelf.AddAsync($"More {i}");
        }

        var shared = (await shelf.Knowledge.ListAsync()).GroupBy(other => other.Id[..1]).First(ids => ids.Count() > 1);
        await FailsAsync(() => shelf.Knowledge.DeleteAsync(shared.Key), "ambiguous");
    }

    [Fact]
    public async Task A_list_has_the_last_changed_first_and_a_topic_in_any_case()
    {
        await using var shelf = await Shelf.OpenAsync();
        var first = await shelf.Knowledge.CreateAsync(new() { Title = "a", Topic = "Bäume", Summary = "Old" });
        await shelf.AddAsync("b");
        await shelf.AddAsync("c");

        var changed = await shelf.Knowledge.UpdateAsync(first.Id, new() { Summary = "" });

        Assert.Equal((null, "Bäume", first.CreatedAt), (changed.Summary, changed.Topic, changed.CreatedAt));
        Assert.Equal(["a", "c"], (await shelf.Knowledge.ListAsync(limit: 2)).Select(document => document.Title));
        Assert.Equal("a", Assert.Single(await shelf.Knowledge.ListAsync("BÄUME")).Title);
    }

    [Fact]
    public async Task Versions_show_their_differences_and_are_restored_also_after_a_deletion()
    {
        await using var shelf = await Shelf.OpenAsync();
        var (knowledge, id) = (shelf.Knowledge, (await shelf.AddAsync("Plan", "a USES b")).Id);
        await knowledge.UpdateAsync(id, new() { Content = "New", Relationships = [] });
        await knowledge.UpdateAsync(id, new() { Content = "New" });
        await knowledge.DeleteAsync(id);

        await FailsAsync(() => knowledge.GetAsync(id[..6]), "was deleted");
        await FailsAsync(() => knowledge.RestoreAsync(id, 9), "from 1 to 3");
        Assert.Equal("New", (await knowledge.RestoreAsync(id[..6])).Content);
        Assert.Equal("About Plan.", (await knowledge.RestoreAsync(id, 1)).Content);

        var versions = await knowledge.HistoryAsync(id);
        Assert.Equal(["restored", "restored", "deleted", "updated", "created"], versions.Select(old => old.Change));
        Assert.Contains("-About Plan.\n+New", versions[3].Difference());
        Assert.Equal("a:1 b:1", await shelf.EntitiesAsync());
    }

    [Fact]
    public async Task A_write_that_fails_or_is_rolled_back_stores_nothing()
    {
        await using var shelf = await Shelf.OpenAsync();

        await FailsAsync(() => shelf.Knowledge.CreateAsync(new() { Title = " " }), "title");
        await FailsAsync(() => shelf.Knowledge.CreateAsync(new() { Title = "a", Entities = [new("")] }), "name");
        await FailsAsync(() => shelf.Knowledge.Db.TransactionAsync(async () =>
        {
            await shelf.AddAsync("a", "a USES b");
            throw new LatticeException("The application changed its mind.");
        }));

        Assert.Equal("", await shelf.DumpAsync() + await shelf.EntitiesAsync());
    }

    [Fact]
    public async Task Two_writers_at_once_lose_nothing()
    {
        const int Each = 8;
        await using var shelf = await Shelf.OpenAsync();
        var id = (await shelf.AddAsync("Shared")).Id;

        await Task.WhenAll(Task.Run(() => WriteAsync("x")), Task.Run(() => WriteAsync("y")));

        Assert.Equal(2 * Each, (await shelf.Knowledge.GetAsync(id)).Entities.Count);
        Assert.Equal(2 * Each, (await shelf.Knowledge.Graph.AroundAsync("hub")).Middle.Documents);

        async Task WriteAsync(string writer)
        {
            await using var db = await shelf.Folder.Database().OpenAsync();
            var knowledge = await KnowledgeBase.OpenInAsync(db);
            for (var i = 0; i < Each; i++)
            {
                await knowledge.UpdateAsync(id, new() { AddEntities = [new($"{writer}{i}")] });
                await knowledge.CreateAsync(new() { Title = writer, Entities = [new("Hub")] });
            }
        }
    }

    [Fact]
    public async Task Search_covers_the_end_of_long_content_and_the_entities_and_follows_changes()
    {
        await using var shelf = await Shelf.OpenAsync();
        var filler = string.Concat(Enumerable.Repeat("Nothing of note happens in this sentence. ", 200));
        var (knowledge, title) = (shelf.Knowledge, "Long");
        var deep = await knowledge.CreateAsync(new() { Title = title, Topic = "Zoo", Content = filler + "An okapi." });
        await knowledge.CreateAsync(new() { Title = "Named", Entities = [new("Giraffe", null, "Kin of the okapi")] });

        Assert.Equal(2, (await knowledge.SearchAsync("okapi")).Hits.Count);
        Assert.Contains("An okapi.", Assert.Single((await knowledge.SearchAsync("okapi", "zoo")).Hits).Passage);

        await knowledge.DeleteAsync(deep.Id);
        Assert.Equal("Named", Assert.Single((await knowledge.SearchAsync("okapi")).Hits).Document.Title);
    }

    [Fact]
    public async Task A_near_duplicate_has_the_same_title_or_mostly_the_same_words_and_asks_no_model()
    {
        const string Text = "Columnar engines scan only the columns that a query names, and so they sum quickly.";
        using var service = new FakeEmbeddingService();
        await using var shelf = await Shelf.OpenAsync(new() { Embeddings = new(new($"{service.Url}/v1"), "small") });
        await shelf.Knowledge.CreateAsync(new() { Title = "Engines", Content = Text });

        Assert.Equal(["Engines"], await TwinsAsync("Copy", Text.Replace("quickly", "fast")));
        Assert.Equal(["Engines"], await TwinsAsync("ENGINES", "Pistons."));
        Assert.Empty(await TwinsAsync("Rows", "A row store reads whole rows, whatever columns the query names."));
        Assert.Empty(service.Requests);

        Assert.NotEmpty((await shelf.Knowledge.SearchAsync("engines")).Hits);
        Assert.NotEmpty(service.Requests);

        async Task<IEnumerable<string>> TwinsAsync(string title, string content) =>
            (await shelf.Knowledge.NearDuplicatesAsync(
                await shelf.Knowledge.CreateAsync(new() { Title = title, Content = content }))).Select(
                    twin => twin.Title);
    }

    [Fact]
    public async Task A_newer_format_is_refused()
    {
        await using var shelf = await Shelf.OpenAsync();
        await shelf.Knowledge.Db.ExecuteAsync("UPDATE _lattice_formats SET version = 2 WHERE name = 'knowledge'");

        await FailsAsync(() => KnowledgeBase.OpenInAsync(shelf.Knowledge.Db), "newer Lattice");
    }
}
