using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Storage;

/// <summary>Reads entities.</summary>
internal sealed class Entities(Lattice db, CancellationToken cancellationToken)
{
    private const int Suggestions = 5;
    private const int SuggestedBy = 4;

    public async Task<GraphNode> GetAsync(string name)
    {
        var key = Names.Key(await new Aliases(db, cancellationToken).ResolveAsync(name));
        if ((await OfAsync([key])).TryGetValue(key, out var node))
        {
            return node;
        }

        var alike = await ListAsync(Markdown.Truncate(key, SuggestedBy, notice: ""), Suggestions);
        var names = string.Join(", ", alike.Select(other => $"'{Names.Brief(other.Entity.Name)}'"));
        throw new LatticeException(
            $"No document names the entity '{Names.Brief(name)}'. " +
            (alike.Count > 0 ? $"Try one of {names}." : "List the entities to find one."));
    }

    public async Task<Dictionary<string, GraphNode>> OfAsync(IEnumerable<string> keys) =>
        (await db.QueryInAsync($"SELECT * FROM {Tables.Entity} WHERE entity IN (*)", keys, cancellationToken))
            .ToDictionary(row => row.Text("entity"), Read);

    public async Task<IReadOnlyList<GraphNode>> ListAsync(string containing, int limit)
    {
        var query = Query.All.Where(Filter.Contains("entity", Names.Key(containing)))
            .OrderByDescending("documents").OrderBy("entity").Take(limit);
        return [.. (await db.Table(Tables.Entity).QueryAsync(query, cancellationToken)).Select(Read)];
    }

    private static GraphNode Read(Row row) => new(
        new NamedEntity(row.Text("name"), row.Get<string?>("type"), row.Get<string?>("description")),
        row.Get<int>("documents"),
        Depth: 0);
}
