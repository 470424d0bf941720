using System.Diagnostics;
using System.Numerics.Tensors;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Benchmarks;

/// <summary>
/// Whole searches among 100,000 rows in a warm process, taking turns with their floors. Words are drawn by Zipf's law,
/// and vectors at random: a scan takes the same time whatever they are.
/// </summary>
internal static class SearchSpeed
{
    private const int Rows = 100_000;
    private const int WordsInARow = 24;
    private const int Vocabulary = 30_000;
    private const int Dimensions = 384;
    private const int Queries = 200;

    /// <summary>About as many of the commonest words are stop words in English, and would not be looked up.</summary>
    private const int Commonest = 50;

    public static async Task PrintAsync()
    {
        var folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        var random = new Random(2026);
        await using (var db = await Lattice.FromDatabase(Path.Join(folder, "app.db"))
            .Table("note", table => table.Columns("id INTEGER PRIMARY KEY, body TEXT")
                .Keywords().Embeddings([], "random", (_, _) => Task.FromResult(Vector(random))))
            .OpenAsync())
        {
            await db.Table("note").InsertManyAsync(
                Enumerable.Range(0, Rows).Select(_ => new { body = Text(random, WordsInARow, from: 1) }));
            string[] queries = [.. Enumerable.Range(0, Queries).Select(_ => Text(random, 4, from: Commonest))];
            Console.WriteLine("| 100,000 rows | Lattice | Floor | Ratio |\n| --- | --- | --- | --- |");
            await PrintKeywordsAsync(db, Path.Join(folder, "app.db"), queries);
            await PrintVectorsAsync(db, queries[..(Queries / 5)], random);
        }

        Directory.Delete(folder, recursive: true);
    }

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
        Print("Building the index", Stopwatch.GetElapsedTime(building).TotalMilliseconds, floor.TotalMilliseconds);

        await using var select =
            new SqliteCommand("SELECT rowid, body FROM bare WHERE bare MATCH $q ORDER BY rank LIMIT 10", bare);
        var match = select.Parameters.AddWithValue("$q", "");
        await RaceAsync("Keyword query", db, SearchMode.Keyword, queries, query =>
        {
            match.Value = query.Replace(" ", " OR ");
            using var reader = select.ExecuteReader();
            while (reader.Read())
            {
                _ = reader.GetString(1);
            }
        });
    }

    private static async Task PrintVectorsAsync(Lattice db, string[] queries, Random random)
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        await db.SearchAsync(queries[0], new() { Mode = SearchMode.Semantic });
        await db.SearchAsync(queries[0], new() { Mode = SearchMode.Hybrid });
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        var (held, resident) = (GC.GetTotalMemory(forceFullCollection: true) - before, Environment.WorkingSet);

        var plain = new float[Rows * Dimensions];
        Array.Fill(plain, random.NextSingle());
        await RaceAsync("Semantic query", db, SearchMode.Semantic, queries, _ => TensorPrimitives.Sum<float>(plain));
        await RaceAsync("Hybrid query", db, SearchMode.Hybrid, queries, _ => TensorPrimitives.Sum<float>(plain));
        Print("Memory that search holds", held / 1e6, plain.Length * sizeof(float) / 1e6, "MB");
        Print("The whole process", resident / 1e6, plain.Length * sizeof(float) / 1e6, "MB");
    }

    private static async Task RaceAsync(
        string name, Lattice db, SearchMode mode, string[] queries, Action<string> floor)
    {
        const int Rounds = 8;
        var (ours, theirs) = (TimeSpan.Zero, TimeSpan.Zero);
        for (var round = -Rounds; round < Rounds; round++)
        {
            // The first half only warms up.
            (ours, theirs) = round == 0 ? default : (ours, theirs);
            foreach (var query in queries)
            {
                var start = Stopwatch.GetTimestamp();
                await db.SearchAsync(query, new() { Mode = mode });
                var middle = Stopwatch.GetTimestamp();
                floor(query);
                ours += Stopwatch.GetElapsedTime(start, middle);
                theirs += Stopwatch.GetElapsedTime(middle);
            }
        }

        var count = Rounds * queries.Length;
        Print(name, ours.TotalMilliseconds / count, theirs.TotalMilliseconds / count);
    }

    private static void Print(string name, double ours, double floor, string unit = "ms") =>
        Console.WriteLine($"| {name} | {ours:F1} {unit} | {floor:F1} {unit} | {ours / floor:F2}× |");

    private static string Text(Random random, int words, int from) => string.Join(
        ' ',
        Enumerable.Range(0, words).Select(_ => $"w{(int)(from * Math.Pow(Vocabulary / from, random.NextDouble()))}"));

    private static float[] Vector(Random random) =>
        [.. Enumerable.Range(0, Dimensions).Select(_ => random.NextSingle() - 0.5f)];
}
