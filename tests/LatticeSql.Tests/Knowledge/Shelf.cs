using LatticeSql.Tests.Storage;

namespace LatticeSql.Tests.Knowledge;

/// <summary>A knowledge base in a folder of the test's own, on the database of the contract.</summary>
internal sealed class Shelf(TempFolder folder, KnowledgeBase knowledge) : IAsyncDisposable
{
    public TempFolder Folder => folder;

    public KnowledgeBase Knowledge => knowledge;

    public static async Task<Shelf> OpenAsync(KnowledgeOptions? options = null)
    {
        var folder = new TempFolder();
        return new Shelf(folder, await KnowledgeBase.OpenInAsync(await folder.Database().OpenAsync(), options));
    }

    /// <summary>Relationships as in <c>"a USES b"</c>.</summary>
    public static List<Relationship> Links(params string[] links) =>
        [.. links.Select(link => link.Split(' ')).Select(words => new Relationship(words[0], words[1], words[2]))];

    public Task<KnowledgeDocument> AddAsync(string title, params string[] links) =>
        knowledge.CreateAsync(new() { Title = title, Content = $"About {title}.", Relationships = Links(links) });

    public async Task<string> EntitiesAsync() =>
        string.Join(' ', (await knowledge.Graph.ListAsync()).Select(node => $"{node.Entity.Name}:{node.Documents}"));

    public async Task<List<KnowledgeDocument>> AllAsync() =>
        [.. await Task.WhenAll((await knowledge.ListAsync()).Select(summary => knowledge.GetAsync(summary.Id)))];

    public async Task<string> DumpAsync() =>
        string.Join('\n', (await AllAsync()).Select(document => document.ToJson()));

    public async ValueTask DisposeAsync()
    {
        await knowledge.Db.DisposeAsync();
        folder.Dispose();
    }
}
