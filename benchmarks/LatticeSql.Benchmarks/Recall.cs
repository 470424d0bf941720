using System.Text.Json;

namespace LatticeSql.Benchmarks;

/// <summary>
/// The share of LoCoMo's labelled evidence that a search finds, or a pack holds, averaged over its questions. Each
/// conversation is a database of its own, with the default settings.
/// </summary>
internal static class Recall
{
    private const int PackBudget = 1000;

    private const string Config = """
        db: ":memory:"
        entities:
          talk: { fields: { id: { type: text, primaryKey: true } } }
          turn:
            fields: { id: { type: text, primaryKey: true }, talk_id: text, speaker: text, text: text }
            fts: { fields: [speaker, text] }
            embeddings: { fields: [speaker, text] }
          sitting:
            fields: { id: { type: integer, primaryKey: true }, text: text }
            fts: true
            embeddings: true
        entityContexts:
          talk:
            files:
              TURNS.md:
                source: { type: hasMany, table: turn, foreignKey: talk_id }
                template: { template: default-list, formatRow: "[{{id}}] {{speaker}}: {{text}}" }
        """;

    public static async Task PrintAsync(string path, string? postgres)
    {
        using var model = new MiniLMGenerator();
        await using var file = File.OpenRead(path);
        List<(string Method, double Share)> shares = [];
        foreach (var talk in (await JsonSerializer.DeserializeAsync<Talk[]>(file, JsonSerializerOptions.Web))!)
        {
            await using var db = await OpenAsync(talk, model, postgres);
            shares.AddRange(await MeasureAsync(db, talk).ToListAsync());
        }

        Console.WriteLine("| Method | Evidence found | Questions |\n| --- | --- | --- |");
        foreach (var method in shares.GroupBy(share => share.Method, share => share.Share))
        {
            Console.WriteLine($"| {method.Key} | {method.Average():F3} | {method.Count()} |");
        }
    }

    private static async Task<Lattice> OpenAsync(Talk talk, MiniLMGenerator model, string? postgres)
    {
        var database = ":memory:";
        if (postgres is not null)
        {
            await using var server = await Lattice.FromDatabase(postgres).OpenAsync();
            var schema = $"talk_{Guid.NewGuid():N}";
            await server.ExecuteAsync($"CREATE SCHEMA {schema}");
            database = $"{postgres}?search_path={schema}";
        }

        var db = await Lattice.FromYaml(Config).Database(database)
            .Options(options => options with { Embedder = model }).OpenAsync();
        await db.Table("talk").InsertAsync(new { talk.Id });
        await db.Table("turn").InsertManyAsync(
            talk.Turns.Select(turn => new { turn.Id, talk_id = talk.Id, turn.Speaker, turn.Text }));
        await db.Table("sitting").InsertManyAsync(talk.Turns.GroupBy(turn => turn.Session).Select(turns =>
            new { id = turns.Key, text = string.Join('\n', turns.Select(turn => $"{turn.Speaker}: {turn.Text}")) }));
        return db;
    }

    private static async IAsyncEnumerable<(string Method, double Share)> MeasureAsync(Lattice db, Talk talk)
    {
        var sittingOf = talk.Turns.ToDictionary(turn => turn.Id, turn => $"{turn.Session}");
        var newest = await db.PackAsync(talk.Id, new PackOptions { Budget = PackBudget });
        foreach (var (question, evidence) in talk.Questions)
        {
            var turns = evidence.Where(sittingOf.ContainsKey).ToHashSet();
            var sittings = turns.Select(id => sittingOf[id]).ToHashSet();
            if (turns.Count == 0)
            {
                continue;
            }

            foreach (var mode in Enum.GetValues<SearchMode>())
            {
                yield return ($"Turns, top 10, {mode}", await FoundAsync("turn", 10, turns));
                yield return ($"Sittings, top 5, {mode}", await FoundAsync("sitting", 5, sittings));

                async Task<double> FoundAsync(string table, int limit, HashSet<string> wanted)
                {
                    var found = await db.SearchAsync(question, new() { Table = table, Limit = limit, Mode = mode });
                    return found.Hits.Count(hit => wanted.Contains(hit.Key)) / (double)wanted.Count;
                }
            }

            var pack = await db.PackAsync(talk.Id, new PackOptions { Task = question, Budget = PackBudget });
            yield return ("A pack for the question", Held(pack));
            yield return ("A pack of the newest", Held(newest));

            double Held(ContextPack text) => turns.Count(id => text.Text.Contains($"[{id}]")) / (double)turns.Count;
        }
    }

    private sealed record Talk(string Id, Turn[] Turns, Asked[] Questions);

    private sealed record Turn(string Id, int Session, string Speaker, string Text);

    private sealed record Asked(string Question, string[] Evidence);
}
