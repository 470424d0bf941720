using System.Globalization;
using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Storage;

/// <summary>Reads the graph a step at a time, with slots and events joined up into edges between symbols.</summary>
internal sealed class GraphReader(Lattice db, Settings settings, List<Tag> tags, CancellationToken cancellationToken)
{
    private const int Virtual = (int)EdgeKind.Virtual;

    private static readonly string Direct = $"SELECT source, target, kind FROM edges WHERE kind < {Virtual}";

    private static readonly string Dispatched = $"""
        SELECT call.source AS source, filling.target AS target, filling.kind AS kind
        FROM edges AS call JOIN edges AS filling ON filling.source = call.target
        WHERE +call.kind = {Virtual} AND +filling.kind > {Virtual}
        """;

    /// <summary>A call on an unknown object, and the one method in its language that has the name.</summary>
    private static readonly string Guessed = $"""
        SELECT call.source AS source, method.key AS target, {(int)EdgeKind.Guess} AS kind
        FROM outer_calls AS call JOIN symbols AS method ON method.name = call.name
          JOIN symbols AS caller ON caller.key = call.source
        WHERE call.may_guess AND method.kind = '{SymbolKinds.Method}' AND method.language = caller.language
          AND NOT EXISTS (SELECT 1 FROM symbols AS other WHERE other.name = method.name AND other.key <> method.key
            AND other.kind = method.kind AND other.language = method.language)
        """;

    private readonly ILookup<long, Tag> _tagsOfSymbols = tags.ToLookup(tag => tag.Symbol);
    private readonly Dictionary<LanguageKind, PathPatterns> _tests = [];

    public Settings Settings => settings;

    /// <summary>By file and line.</summary>
    public List<Tag> Tags => tags;

    public static async Task<GraphReader> OpenAsync(Lattice db, Settings settings, CancellationToken cancellationToken)
    {
        var rows = await db.QueryAsync("SELECT * FROM tags ORDER BY file, line, rowid", null, cancellationToken);
        List<Tag> tags = [.. rows.Select(row => new Tag(
            (long)row["symbol"]!, row.Text("kind"), row.Text("value"), row.Text("file"), (int)(long)row["line"]!))];
        return new GraphReader(db, settings, tags, cancellationToken);
    }

    public static string List(IEnumerable<long> keys) =>
        string.Join(',', keys.Select(key => key.ToString(CultureInfo.InvariantCulture)));

    public Task<IReadOnlyList<Row>> QueryAsync(string sql, object? values = null) =>
        db.QueryAsync(sql, values, cancellationToken);

    public bool IsTest(string file)
    {
        var language = LanguageKind.Of(file)!;
        return (_tests.GetValueOrDefault(language) ?? (_tests[language] = settings.TestPatterns(language)))
            .Covers(file);
    }

    /// <summary>Every definition that fits a condition, by file and line.</summary>
    public async Task<List<CodeSymbol>> DefinitionsAsync(string condition, object? values = null) =>
    [
        .. (await QueryAsync($"SELECT * FROM symbols WHERE {condition} ORDER BY file, line, id", values))
            .Select(row => new CodeSymbol(row, _tagsOfSymbols[(long)row["key"]!])),
    ];

    /// <summary>The first definition of each.</summary>
    public async Task<Dictionary<long, CodeSymbol>> SymbolsAsync(IEnumerable<long> keys) =>
        (await DefinitionsAsync($"key IN ({List(keys.Distinct())})")).DistinctBy(symbol => symbol.Key)
            .ToDictionary(symbol => symbol.Key);

    /// <summary>The edges that end in some symbols, or that start there.</summary>
    public async Task<List<Edge>> EdgesAsync(IReadOnlyCollection<long> keys, bool areIncoming, bool withGuesses = false)
    {
        var (list, near) = (List(keys), keys.ToHashSet());
        var (own, slot, guess) =
            areIncoming ? ("target", "filling.target", "method.key") : ("source", "call.source", "call.source");
        var edges = await ReadAsync(
            $"{Direct} AND {own} IN ({list}) UNION ALL {Dispatched} AND {slot} IN ({list})" +
            (withGuesses ? $" UNION ALL {Guessed} AND {guess} IN ({list})" : ""));
        return Strongest(edges.Concat(Events().Where(edge => near.Contains(areIncoming ? edge.Target : edge.Source))))
            .FindAll(edge => withGuesses || edge.Kind != EdgeKind.Guess);
    }

    public async Task<List<Edge>> AllEdgesAsync() =>
        Strongest((await ReadAsync($"{Direct} UNION ALL {Dispatched} UNION ALL {Guessed}")).Concat(Events()));

    /// <summary>One edge for each pair, of the kind that says most.</summary>
    private static List<Edge> Strongest(IEnumerable<Edge> edges)
    {
        Dictionary<Edge, Edge> best = [];
        foreach (var edge in edges)
        {
            var pair = edge with { Kind = default };
            if (!best.TryGetValue(pair, out var known) || Rank(edge.Kind) < Rank(known.Kind))
            {
                best[pair] = edge;
            }
        }

        return [.. best.Values];

        static int Rank(EdgeKind kind) => kind switch
        {
            EdgeKind.Call => 0,
            EdgeKind.Implements => 1,
            EdgeKind.Given => 2,
            EdgeKind.Guess => 100,
            _ => 10 + (int)kind,
        };
    }

    private async Task<IEnumerable<Edge>> ReadAsync(string sql) => (await QueryAsync(sql))
        .Select(row => new Edge((long)row["source"]!, (long)row["target"]!, (EdgeKind)(long)row["kind"]!));

    private IEnumerable<Edge> Events() => tags.Where(tag => tag.Kind == TagKinds.Emits).Join(
        tags.Where(tag => tag.Kind == TagKinds.Handles),
        emits => emits.Value,
        handles => handles.Value,
        (emits, handles) => new Edge(emits.Symbol, handles.Symbol, EdgeKind.Event));
}
