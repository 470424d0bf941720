using LatticeSql.Server.Dashboard.Parts;
using static System.FormattableString;

namespace LatticeSql.Server.Dashboard;

/// <summary>The centre of a box.</summary>
internal sealed record Place(PictureNode Node, int X, int Y);

/// <summary>All the arrows between two boxes, as one curve.</summary>
internal sealed record Line(Place From, Place To, List<PictureArrow> Arrows, bool IsBranch)
{
    public bool PointsOn => Arrows.Exists(arrow => arrow.Source == From.Node.Key);

    public bool PointsBack => Arrows.Exists(arrow => arrow.Target == From.Node.Key);

    public string Label => string.Join(", ", Arrows.Select(arrow => arrow.Label).Distinct());

    public int LabelX => To.X - (Direction * (TreeLayout.HalfWidth + 42));

    public string Path
    {
        get
        {
            var start = From.X + (Direction * TreeLayout.HalfWidth);
            var (fork, turn) = (start + (Direction * 10), start + (Direction * 30));

            // It turns early and then runs straight, which leaves a level stretch for the label.
            var end = To.X - (Direction * TreeLayout.HalfWidth);
            return From.X == To.X
                ? Invariant($"M{start} {From.Y}C{turn} {From.Y} {turn} {To.Y} {start} {To.Y}")
                : Invariant($"M{start} {From.Y}H{fork}C{turn} {From.Y} {fork} {To.Y} {turn} {To.Y}H{end}");
        }
    }

    private int Direction => (From.X == To.X ? From.X : To.X - From.X) < 0 ? -1 : 1;
}

/// <summary>
/// Lays a graph out as a tree from its first box. Each leaf has a row of its own, so no boxes overlap.
/// </summary>
internal sealed class TreeLayout
{
    public const int HalfWidth = 72;

    private const int Column = 252;
    private const int RowHeight = 38;
    private const int Margin = 24;

    private readonly ILookup<string, PictureNode> _children;

    /// <param name="nodes">Each after one that an arrow joins it to. Any other hangs from the first.</param>
    /// <param name="arrows">Between those.</param>
    /// <param name="isCentred">Whether the branches go to both sides.</param>
    public TreeLayout(IReadOnlyList<PictureNode> nodes, IReadOnlyList<PictureArrow> arrows, bool isCentred)
    {
        var order = nodes.Index().ToDictionary(node => node.Item.Key, node => node.Index);
        var pairs = arrows.Where(arrow => arrow.Source != arrow.Target).ToLookup(arrow =>
            (First: Math.Min(order[arrow.Source], order[arrow.Target]), Last: Math.Max(
                order[arrow.Source], order[arrow.Target])));
        var parents = pairs.GroupBy(pair => pair.Key.Last)
            .ToDictionary(joined => joined.Key, joined => joined.Min(pair => pair.Key.First));
        _children = nodes.Skip(1).ToLookup(node => nodes[parents.GetValueOrDefault(order[node.Key])].Key);

        List<PictureNode> right = [], left = [];
        foreach (var branch in _children[nodes[0].Key].OrderByDescending(branch => isCentred ? Rows(branch) : 0))
        {
            (isCentred && right.Sum(Rows) > left.Sum(Rows) ? left : right).Add(branch);
        }

        Height = Math.Max(1, Math.Max(right.Sum(Rows), left.Sum(Rows))) * RowHeight;
        Places = [new Place(nodes[0], 0, Height / 2)];
        Spread(right, Column);
        Spread(left, -Column);

        var places = Places.ToDictionary(place => order[place.Node.Key]);
        Lines = [.. pairs.Select(pair => new Line(
            places[pair.Key.First], places[pair.Key.Last], [.. pair], parents[pair.Key.Last] == pair.Key.First))
            .OrderBy(line => line.IsBranch)];
    }

    public List<Place> Places { get; }

    public List<Line> Lines { get; }

    public int Left => Places.Min(place => place.X) - HalfWidth - Margin;

    public int Width => Places.Max(place => place.X) + HalfWidth + Margin - Left;

    public int Height { get; }

    private int Rows(PictureNode node) => Math.Max(1, _children[node.Key].Sum(Rows));

    private void Spread(List<PictureNode> nodes, int x, int? centre = null)
    {
        var top = (centre ?? Height / 2) - (nodes.Sum(Rows) * RowHeight / 2);
        foreach (var node in nodes)
        {
            var height = Rows(node) * RowHeight;
            Places.Add(new Place(node, x, top + (height / 2)));
            Spread([.. _children[node.Key]], x + (Math.Sign(x) * Column), top + (height / 2));
            top += height;
        }
    }
}
