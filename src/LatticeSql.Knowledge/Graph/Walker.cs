using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Graph;

/// <summary>Walks the graph breadth first, by keys, and spells the names only at the end.</summary>
internal sealed class Walker(Lattice db, CancellationToken cancellationToken)
{
    /// <summary>Bounds the work at a hub: a step reads this many relationships for each neighbour allowed.</summary>
    private const int LinksPerNeighbour = 5;

    private readonly Entities _entities = new(db, cancellationToken);

    public async Task<Neighbourhood> AroundAsync(string name, int depth, int limit)
    {
        var middle = await _entities.GetAsync(name);
        var start = Names.Key(middle.Entity.Name);
        var depths = new Dictionary<string, int> { [start] = 0 };
        var (most, isCut) = (((long)limit * LinksPerNeighbour) + 1, middle.Documents > limit);
        List<Relationship> followed = [];
        List<string> edge = [start];
        for (var step = 1; step <= depth && edge.Count > 0; step++)
        {
            var links = await LinksAsync(edge, most);
            var met = links.SelectMany(Ends).Distinct().Where(key => !depths.ContainsKey(key)).ToList();
            edge = [.. met.Take(limit - (depths.Count - 1))];
            edge.ForEach(key => depths[key] = step);
            followed.AddRange(links.Where(link => Ends(link).All(depths.ContainsKey)));
            isCut |= edge.Count < met.Count || links.Count >= most;
        }

        var nodes = await _entities.OfAsync(depths.Keys);
        return new Neighbourhood(
            middle,
            await new Summaries(db, cancellationToken).NamingAsync(start, limit),
            [
                .. depths.Where(node => node.Value > 0 && nodes.ContainsKey(node.Key))
                    .OrderBy(node => node.Value).ThenBy(node => node.Key, StringComparer.Ordinal)
                    .Select(node => nodes[node.Key] with { Depth = node.Value }),
            ],
            Spell(followed.Distinct(), nodes),
            isCut);
    }

    public async Task<IReadOnlyList<Relationship>?> PathAsync(string from, string to)
    {
        var start = new Side(Names.Key((await _entities.GetAsync(from)).Entity.Name));
        var end = new Side(Names.Key((await _entities.GetAsync(to)).Entity.Name));
        var meeting = start.Edge.Find(end.Has);
        while (meeting is null && start.Edge.Count > 0 && end.Edge.Count > 0)
        {
            var (near, far) = start.Edge.Count <= end.Edge.Count ? (start, end) : (end, start);
            near.Advance(await LinksAsync(near.Edge, long.MaxValue));
            meeting = near.Edge.Find(far.Has);
        }

        if (meeting is null)
        {
            return null;
        }

        List<Relationship> path = [.. start.WayBack(meeting).Reverse(), .. end.WayBack(meeting)];
        return Spell(path, await _entities.OfAsync(path.SelectMany(Ends).Distinct()));
    }

    private static string[] Ends(Relationship link) => [link.Source, link.Target];

    // An entity that another writer has just removed takes its relationships along.
    private static List<Relationship> Spell(IEnumerable<Relationship> links, Dictionary<string, GraphNode> nodes) =>
    [
        .. links.Where(link => Ends(link).All(nodes.ContainsKey)).Select(
            link => link with { Source = nodes[link.Source].Entity.Name, Target = nodes[link.Target].Entity.Name }),
    ];

    private async Task<List<Relationship>> LinksAsync(List<string> keys, long most)
    {
        List<Row> rows = [];
        foreach (var (near, far) in new[] { ("source", "target"), ("target", "source") })
        {
            rows.AddRange(await db.QueryInAsync(
                $"SELECT DISTINCT {near}, {far}, relation FROM {Tables.Relationship} WHERE {near} IN (*) " +
                $"ORDER BY {near}, {far}, relation LIMIT {most}",
                keys,
                cancellationToken));
        }

        return
        [
            .. rows.Select(row => new Relationship(row.Text("source"), row.Text("relation"), row.Text("target")))
                .Distinct().OrderBy(link => link.ToString(), StringComparer.Ordinal),
        ];
    }

    /// <summary>What a search from one end has reached, and by which relationship.</summary>
    private sealed class Side(string start)
    {
        private readonly Dictionary<string, Relationship?> _reachedBy = new() { [start] = null };

        public List<string> Edge { get; private set; } = [start];

        public bool Has(string key) => _reachedBy.ContainsKey(key);

        public void Advance(List<Relationship> links) =>
            Edge = [.. links.SelectMany(link => Ends(link).Where(key => _reachedBy.TryAdd(key, link)))];

        public IEnumerable<Relationship> WayBack(string key)
        {
            for (; _reachedBy[key] is { } link; key = link.Source == key ? link.Target : link.Source)
            {
                yield return link;
            }
        }
    }
}
