namespace LatticeSql.Knowledge.Dashboard;

/// <summary>The centre of an entity's box.</summary>
internal sealed record Place(GraphNode Node, int X, int Y);

/// <summary>All the relationships between two entities, as one curve.</summary>
internal sealed record Line(Place From, Place To, List<Relationship> Relationships, bool IsBranch)
{
    public bool PointsOn => Relationships.Exists(link => link.Source == From.Node.Entity.Name);

    public bool PointsBack => Relationships.Exists(link => link.Target == From.Node.Entity.Name);

    public string Verbs => string.Join(", ", Relationships.Select(link => link.Relation).Distinct());

    public int LabelX => To.X - (Direction * (MindMap.HalfWidth + 44));

    public int LabelY => To.Y - 6;

    public string Path
    {
        get
        {
            var start = From.X + (Direction * MindMap.HalfWidth);
            if (From.X == To.X)
            {
                var bulge = start + (Direction * 28);
                return FormattableString.Invariant($"M{start} {From.Y}C{bulge} {From.Y} {bulge} {To.Y} {start} {To.Y}");
            }

            // It turns early and then runs straight, which leaves a level stretch for the label.
            var (fork, turn) = (start + (Direction * 12), start + (Direction * 36));
            var end = To.X - (Direction * MindMap.HalfWidth);
            return FormattableString.Invariant(
                $"M{start} {From.Y}H{fork}C{turn} {From.Y} {fork} {To.Y} {turn} {To.Y}H{end}");
        }
    }

    private int Direction => (From.X == To.X ? From.X : To.X - From.X) < 0 ? -1 : 1;
}

/// <summary>
/// Lays a neighbourhood out as a tree to both sides of its middle. Each leaf has a row of its own, so no boxes overlap.
/// </summary>
internal sealed class MindMap
{
    public const int HalfWidth = 60;

    private const int Column = 236;
    private const int RowHeight = 38;
    private const int Margin = 24;

    private readonly ILookup<string?, GraphNode> _children;

    public MindMap(Neighbourhood around)
    {
        var middle = around.Middle.Entity.Name;
        var depths = around.Neighbours.Append(around.Middle).ToDictionary(node => node.Entity.Name, node => node.Depth);
        var parents = around.Neighbours.ToDictionary(
            node => node.Entity.Name,
            node => around.Relationships.Select(link => OtherEnd(link, node.Entity.Name))
                .FirstOrDefault(other => other is not null && depths[other] == node.Depth - 1) ?? middle);
        _children = around.Neighbours.ToLookup(string? (node) => parents[node.Entity.Name]);

        List<GraphNode> right = [], left = [];
        foreach (var branch in _children[middle].OrderByDescending(Rows))
        {
            (right.Sum(Rows) <= left.Sum(Rows) ? right : left).Add(branch);
        }

        Height = Math.Max(1, Math.Max(right.Sum(Rows), left.Sum(Rows))) * RowHeight;
        Places = [new Place(around.Middle, 0, Height / 2)];
        Spread(right, Column, Height / 2);
        Spread(left, -Column, Height / 2);

        var places = Places.ToDictionary(place => place.Node.Entity.Name);
        Lines =
        [
            .. from link in around.Relationships
               where link.Source != link.Target
               let ends = new[] { places[link.Source], places[link.Target] }.OrderBy(Places.IndexOf).ToArray()
               group link by (From: ends[0], To: ends[1]) into pair
               let isBranch = parents[pair.Key.To.Node.Entity.Name] == pair.Key.From.Node.Entity.Name
               orderby isBranch
               select new Line(pair.Key.From, pair.Key.To, [.. pair], isBranch),
        ];
    }

    /// <summary>Each after the one from which it branches.</summary>
    public List<Place> Places { get; }

    public List<Line> Lines { get; }

    public int Left => Places.Min(place => place.X) - HalfWidth - Margin;

    public int Width => Places.Max(place => place.X) + HalfWidth + Margin - Left;

    public int Height { get; }

    public static string Label(string name) => name.Length <= 17 ? name : Markdown.Truncate(name, 16, "…");

    private static string? OtherEnd(Relationship link, string name) =>
        link.Source == name ? link.Target : link.Target == name ? link.Source : null;

    private int Rows(GraphNode node) => Math.Max(1, _children[node.Entity.Name].Sum(Rows));

    private void Spread(List<GraphNode> nodes, int x, int centre)
    {
        var top = centre - (nodes.Sum(Rows) * RowHeight / 2);
        foreach (var node in nodes)
        {
            var height = Rows(node) * RowHeight;
            Places.Add(new Place(node, x, top + (height / 2)));
            Spread([.. _children[node.Entity.Name]], x + (Math.Sign(x) * Column), top + (height / 2));
            top += height;
        }
    }
}
