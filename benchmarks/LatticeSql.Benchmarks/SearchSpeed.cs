using System.Diagnostics;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Benchmarks;

/// <summary>Whole searches among 100,000 rows in a warm process, taking turns with their floors.</summary>
internal static class SearchSpeed
{
    private const int Rows = 100_000;
    private const int WordsInARow = 24;
    private const int Queries = 200;

    public static async Task PrintAsync()
    {
        var folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        using var synthetic = new Synthetic();
        await using (var db = await Lattice.FromDatabase(Path.Join(folder, "app.db"))
            .Table(
                "note",
                table => table.Columns("id INTEGER PRIMARY KEY, body TEXT").Keywords().Embeddings([], synthetic))
            .OpenAsync())
        {
            await db.Table("note").InsertManyAsync(
                Enumerable.Range(0, Rows).Select(_ => new { body = synthetic.Text(WordsInARow) }));
            var queries = synthetic.Queries(Queries);
            Console.WriteLine("| 100,000 rows | Lattice | Floor | Ratio |\n| --- | --- | --- | --- |");
            await PrintKeywordsAsync(db, Path.Join(folder, "app.db"), queries);
            await PrintVectorsAsync(db, queries[..(Queries / 5)]);
        }

        Directory.Delete(folder, recursive: true);
    }

    private static Func<string, Task> By(SearchMode mode, Lattice db) =>
        query => db.SearchAsync(query, new() { Mode = mode });

    private static async Task PrintKeywordsAsync(Lattice db, string path, string[] queries)
    {
        await using var bare = new SqliteConnection($"Data Source={path};Pooling=False");
        await bare.OpenAsync();
        var start = Stopwatch.GetTimestamp();
        await db.ExecuteAsync("""
            CREATE VIRTUAL TABLE bare USING fts5 (body, tokenize = porter);
            INSERT INTO bare (rowid, body) SELECT id, body FROM note;
            """);
        var (floor, building) = (Stopwatch.GetElapsedTime(start), Stopwatch.GetTimestamp());
        await db.SearchAsync("", new() { Mode = SearchMode.Keyword });
        Race.Print("Building the index", Stopwatch.GetElapsedTime(building).TotalSeconds, floor.TotalSeconds, "s");

        await using var select = bare.CreateCommand();
        await Race.PrintAsync(
            "Keyword query", queries, By(SearchMode.Keyword, db), query => Synthetic.MatchAsync(select, query));
    }

    private static async Task PrintVectorsAsync(Lattice db, string[] queries)
    {
        const double VectorMegabytes = Rows * Synthetic.Dimensions * sizeof(float) / 1e6;
        var before = GC.GetTotalMemory(forceFullCollection: true);
        await db.SearchAsync(queries[0], new() { Mode = SearchMode.Semantic });
        await db.SearchAsync(queries[0], new() { Mode = SearchMode.Hybrid });
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        var (held, resident) = (GC.GetTotalMemory(forceFullCollection: true) - before, Environment.WorkingSet);

        var scan = Synthetic.Scan(Rows);
        await Race.PrintAsync("Semantic query", queries, By(SearchMode.Semantic, db), scan);
        await Race.PrintAsync("Hybrid query", queries, By(SearchMode.Hybrid, db), scan);
        Race.Print("Memory that search holds", held / 1e6, VectorMegabytes, "MB");
        Race.Print("The whole process", resident / 1e6, VectorMegabytes, "MB");
    }
}
