using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Storage;

/// <summary>The names that were merged away. No live document has one, and none stands for another of them.</summary>
internal sealed class Aliases(Lattice db, CancellationToken cancellationToken)
{
    /// <summary>Each name that was merged away, with the name that it stands for.</summary>
    public async Task<List<(string From, string Into)>> AllAsync() =>
    [
        .. (await db.QueryAsync($"SELECT name, entity FROM {Tables.Alias}", null, cancellationToken))
            .Select(row => (From: row.Text("name"), Into: row.Text("entity")))
            .OrderBy(alias => alias.From, StringComparer.Ordinal),
    ];

    public async Task<string> ResolveAsync(string name) =>
        (await OfAsync([Names.Key(name)])).Values.SingleOrDefault(name);

    public async Task<KnowledgeDocument> ApplyAsync(KnowledgeDocument document) =>
        await OfAsync(Assertions.Mentions(document).Keys) is { Count: > 0 } names
            ? Assertions.Rename(document, names)
            : document;

    public async Task AddAsync(string from, string into)
    {
        var key = Names.Key(from);
        var earlier = (await AllAsync()).Where(alias => Names.Key(alias.Into) == key).Select(alias => alias.From);
        List<object> rows =
            [.. earlier.Append(from).Select(name => new { alias = Names.Key(name), name, entity = into })];
        await db.Table(Tables.Alias).UpsertManyAsync(rows, cancellationToken);
    }

    public Task RemoveNamedByAsync(KnowledgeDocument document) => db.ExecuteInAsync(
        $"DELETE FROM {Tables.Alias} WHERE alias IN (*)", Assertions.Mentions(document).Keys, cancellationToken);

    private async Task<Dictionary<string, string>> OfAsync(IEnumerable<string> keys) =>
        (await db.QueryInAsync($"SELECT alias, entity FROM {Tables.Alias} WHERE alias IN (*)", keys, cancellationToken))
            .ToDictionary(row => row.Text("alias"), row => row.Text("entity"));
}
