using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Knowledge;

public class GraphTests
{
    [Fact]
    public async Task Spellings_are_one_entity_and_a_deletion_removes_only_what_nobody_else_asserts()
    {
        await using var shelf = await Shelf.OpenAsync();
        var first = await shelf.Knowledge.CreateAsync(new()
        {
            Title = "First",
            Entities = [new("DuckDB", "Technology"), new(" ＤＵＣＫＤＢ ", null, "Embedded"), new(new string('é', 3000))],
            Relationships = Shelf.Links("DuckDB IMPLEMENTS OLAP", "DuckDB READS Parquet"),
        });
        await shelf.AddAsync("Second", "duckdb implements olap");

        var around = await shelf.Knowledge.Graph.AroundAsync("DUCKDB");
        Assert.Equal(new NamedEntity("DuckDB", "Technology", "Embedded"), around.Middle.Entity);
        Assert.Equal((2, 2), (around.Documents.Count, around.Relationships.Count));

        await shelf.Knowledge.DeleteAsync(first.Id);
        Assert.Equal("duckdb:1 olap:1", await shelf.EntitiesAsync());
        Assert.Equal(Shelf.Links("duckdb IMPLEMENTS olap"), await shelf.Knowledge.Graph.PathAsync("olap", "DuckDB"));
        await FailsAsync(() => shelf.Knowledge.Graph.AroundAsync("DuckDBs"), "Try one of 'duckdb'");
    }

    [Fact]
    public async Task A_merge_holds_for_later_documents_until_an_earlier_version_is_restored()
    {
        await using var shelf = await Shelf.OpenAsync();
        var first = await shelf.AddAsync("First", "pg USES wal", "pg IS Postgres");
        await shelf.AddAsync("Second", "PostgreSQL USES wal");

        Assert.Equal(1, await shelf.Knowledge.Graph.MergeAsync("PG", "postgres"));
        Assert.Equal(1, await shelf.Knowledge.Graph.MergeAsync("Postgres", "postgresql"));
        await shelf.AddAsync("Third", "pg USES wal");

        Assert.Equal("PostgreSQL:3 wal:3", await shelf.EntitiesAsync());
        await FailsAsync(() => shelf.Knowledge.Graph.MergeAsync("pg", "PostgreSQL"), "one entity already");

        await shelf.Knowledge.RestoreAsync(first.Id, 1);
        Assert.Equal("pg", (await shelf.Knowledge.Graph.AroundAsync("pg")).Middle.Entity.Name);
    }

    [Fact]
    public async Task Related_documents_come_by_how_rare_the_shared_entities_are_and_a_limit_is_told()
    {
        await using var shelf = await Shelf.OpenAsync();
        var start = await shelf.AddAsync("Start", "common HAS rare");
        await shelf.AddAsync("Close", "rare HAS x");
        await shelf.AddAsync("Far", "common HAS y");
        await shelf.AddAsync("Far", "common HAS z");
        await shelf.AddAsync("Apart", "p HAS q");

        var related = await shelf.Knowledge.Graph.RelatedAsync(start.Id);
        var around = await shelf.Knowledge.Graph.AroundAsync("common", depth: 2, limit: 2);

        Assert.Equal(["Close", "Far", "Far"], related.Select(other => other.Document.Title));
        Assert.Equal((2, 2, true), (around.Neighbours.Count, around.Documents.Count, around.IsCut));
    }

    [Fact]
    public async Task After_any_history_walks_agree_with_the_live_documents()
    {
        var random = new Random(2026);
        await using var shelf = await Shelf.OpenAsync();
        List<string> ids = [];
        for (var step = 1; step <= 48; step++)
        {
            var links = Enumerable.Range(0, random.Next(3)).Select(_ => $"{Name()} TO {Name()}").ToArray();
            var live = await shelf.AllAsync();
            await ((live.Count < 3 ? 0 : random.Next(6)) switch
            {
                1 => shelf.Knowledge.DeleteAsync(live[random.Next(live.Count)].Id),
                2 => shelf.Knowledge.UpdateAsync(live[0].Id, new() { Relationships = Shelf.Links(links) }),
                3 => shelf.Knowledge.RestoreAsync(ids[random.Next(ids.Count)], 1),
                _ => AddAsync(links),
            });
            if (step % 12 == 0)
            {
                await CompareAsync(shelf);
            }
        }

        string Name() => $"{(random.Next(2) == 0 ? 'n' : 'N')}{random.Next(16)}";

        async Task AddAsync(string[] links) => ids.Add((await shelf.AddAsync("Any", links)).Id);
    }

    private static async Task CompareAsync(Shelf shelf)
    {
        var links = (await shelf.AllAsync()).SelectMany(document => document.Relationships)
            .Select(link => new[] { link.Source.ToLowerInvariant(), link.Target.ToLowerInvariant() }).ToList();
        var names = links.SelectMany(ends => ends).Distinct().Order().ToList();
        var nodes = await shelf.Knowledge.Graph.ListAsync();
        Assert.Equal(names, nodes.Select(node => node.Entity.Name.ToLowerInvariant()).Order());

        var distances = new Dictionary<string, int> { [names[0]] = 0 };
        for (var depth = 1; depth < names.Count; depth++)
        {
            var reached = links.Where(ends => ends.Any(distances.ContainsKey)).SelectMany(ends => ends).ToList();
            reached.ForEach(name => distances.TryAdd(name, depth));
        }

        Assert.Equal(
            distances.Where(node => node.Value is 1 or 2).Select(node => (node.Key, node.Value)).Order(),
            (await shelf.Knowledge.Graph.AroundAsync(names[0], depth: 2)).Neighbours
                .Select(node => (node.Entity.Name.ToLowerInvariant(), node.Depth)).Order());
        foreach (var name in names)
        {
            var path = await shelf.Knowledge.Graph.PathAsync(names[0], name);
            Assert.Equal(distances.GetValueOrDefault(name, -1), path?.Count ?? -1);
        }
    }
}
