using System.Diagnostics;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Benchmarks;

/// <summary>
/// A knowledge base of 10,000 documents beside one of 100. Each document has five relationships among entities near its
/// own number, so that a neighbourhood is as large in both.
/// </summary>
internal static class KnowledgeSpeed
{
    private const int Many = 10_000;
    private const int Few = 100;
    private const int Words = 200;

    public static async Task PrintAsync(string tool)
    {
        var folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        var (largeFile, smallFile) = (Path.Join(folder, "large.db"), Path.Join(folder, "small.db"));
        using var synthetic = new Synthetic();
        await using (var large = await KnowledgeBase.OpenAsync(new() { Database = largeFile, Embedder = synthetic }))
        await using (var small = await KnowledgeBase.OpenAsync(new() { Database = smallFile, Embedder = synthetic }))
        {
            var (largeIds, smallIds) =
                (await FillAsync(large, Many, synthetic), await FillAsync(small, Few, synthetic));
            var picks = Enumerable.Range(0, Few).Select(i => (Large: i * Many / Few, Small: i)).ToArray();
            Console.WriteLine(
                "| Knowledge base | 10,000 documents | 100, or the floor | Ratio |\n| --- | --- | --- | --- |");
            await Race.PrintAsync(
                "Get", picks, at => large.GetAsync(largeIds[at.Large]), at => small.GetAsync(smallIds[at.Small]));
            await Race.PrintAsync("Last 10", picks, _ => large.ListAsync(limit: 10), _ => small.ListAsync(limit: 10));
            await Race.PrintAsync(
                "Two steps",
                picks,
                at => large.Graph.AroundAsync($"e{at.Large}", depth: 2),
                at => small.Graph.AroundAsync($"e{at.Small}", depth: 2));

            (string Large, string Small)[] commands =
            [
                ($"get {largeIds[0]}", $"get {smallIds[0]}"),
                ("list --recent 10", "list --recent 10"),
                ("entity e50 --depth 2", "entity e50 --depth 2"),
            ];
            foreach (var command in commands)
            {
                await Race.PrintAsync(
                    $"lattice kb {command.Large.Split(' ')[0]}",
                    [command, command],
                    words => RunAsync(tool, words.Large, largeFile),
                    words => RunAsync(tool, words.Small, smallFile));
            }

            await PrintSearchAsync(large, largeFile, synthetic);
        }

        Directory.Delete(folder, recursive: true);
    }

    private static Task<List<string>> FillAsync(KnowledgeBase knowledge, int count, Synthetic synthetic) =>
        knowledge.Db.TransactionAsync(async () =>
        {
            List<string> ids = [];
            for (var i = 0; i < count; i++)
            {
                var links =
                    Enumerable.Range(1, 5).Select(step => new Relationship($"e{i}", "USES", $"e{(i + step) % count}"));
                var fields = new DocumentFields
                {
                    Title = synthetic.Text(5),
                    Content = synthetic.Text(Words),
                    Relationships = [.. links],
                };
                ids.Add((await knowledge.CreateAsync(fields)).Id);
            }

            return ids;
        });

    private static async Task PrintSearchAsync(KnowledgeBase knowledge, string path, Synthetic synthetic)
    {
        await knowledge.Db.ExecuteAsync("""
            CREATE VIRTUAL TABLE bare USING fts5 (body, tokenize = porter);
            INSERT INTO bare (body) SELECT title || ' ' || content || ' ' || about FROM kb_document;
            """);
        await using var bare = new SqliteConnection($"Data Source={path};Pooling=False");
        await bare.OpenAsync();
        await using var select = bare.CreateCommand();
        var queries = synthetic.Queries(Few);
        await knowledge.SearchAsync(queries[0]);
        var scan = Synthetic.Scan(synthetic.Count);

        await Race.PrintAsync("Keyword", queries, By(SearchMode.Keyword), query => Synthetic.MatchAsync(select, query));
        await Race.PrintAsync("Semantic", queries, By(SearchMode.Semantic), scan);
        await Race.PrintAsync("Hybrid", queries, By(SearchMode.Hybrid), scan);

        Func<string, Task> By(SearchMode mode) => query => knowledge.SearchAsync(query, null, new() { Mode = mode });
    }

    private static async Task RunAsync(string tool, string command, string database)
    {
        string[] arguments = ["kb", .. command.Split(' '), "--db", database];
        using var process = Process.Start(new ProcessStartInfo(tool, arguments) { RedirectStandardOutput = true })!;
        await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"'kb {command}' failed.");
        }
    }
}
