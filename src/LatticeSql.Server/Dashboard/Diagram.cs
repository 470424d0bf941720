namespace LatticeSql.Server.Dashboard;

/// <summary>A table in the diagram, with those of its columns that are listed.</summary>
internal sealed record Box(VisibleTable Table, IReadOnlyList<VisibleColumn> Columns, int X, int Y)
{
    public const int Width = 200;
    public const int HeadHeight = 34;
    public const int LineHeight = 22;

    public int Unlisted => Table.Columns.Count - Columns.Count;

    public int Height => HeadHeight + (LineHeight * (Columns.Count + Math.Sign(Unlisted))) + 8;

    public int MiddleOf(int line) => Y + HeadHeight + 4 + (LineHeight * line) + (LineHeight / 2);
}

/// <summary>
/// Lays tables out in layers: parents on the left, and each table level with those that it points at.
/// </summary>
internal sealed class Diagram
{
    private const int MostColumns = 6;
    private const int Margin = 28;
    private const int AcrossGap = 84;
    private const int DownGap = 24;
    private const int FewestLayers = 4;

    private readonly Dictionary<string, Box> _boxes = [];
    private readonly List<int> _bottoms = [];

    public Diagram(IReadOnlyList<VisibleTable> tables)
    {
        var byName = tables.ToDictionary(table => table.Name);
        var parents = tables.ToDictionary(
            table => table.Name,
            table => table.Columns.Select(column => column.References?.Table).OfType<string>()
                .Where(parent => parent != table.Name && byName.ContainsKey(parent)).Distinct().ToList());
        var linked = parents.SelectMany(pair => pair.Value.SelectMany(parent => new[] { pair.Key, parent }))
            .ToHashSet();
        var layers = Layers(parents);
        foreach (var layer in tables.Where(table => linked.Contains(table.Name))
            .GroupBy(table => layers[table.Name]).OrderBy(layer => layer.Key))
        {
            var levels = layer.Select(table => (Table: table, Level: LevelOf(parents[table.Name]))).ToList();
            levels.OrderBy(pair => pair.Level).ToList().ForEach(pair => Place(pair.Table, layer.Key));
        }

        foreach (var table in tables.Where(table => !linked.Contains(table.Name)))
        {
            Place(table, _bottoms.Count < FewestLayers ? _bottoms.Count : _bottoms.IndexOf(_bottoms.Min()));
        }
    }

    public IEnumerable<Box> Boxes => _boxes.Values;

    public int Width => (2 * Margin) + (_bottoms.Count * (Box.Width + AcrossGap)) - AcrossGap;

    public int Height => _bottoms.DefaultIfEmpty().Max() - DownGap + Margin;

    /// <summary>An SVG path from each column that points somewhere to the head of its parent.</summary>
    public IEnumerable<(string Path, string Title)> Arrows =>
        from box in Boxes
        from line in box.Columns.Index()
        where line.Item.References is { } to && _boxes.ContainsKey(to.Table)
        let to = line.Item.References!
        select (
            Curve(box, line.Index, _boxes[to.Table]), $"{box.Table.Name}.{line.Item.Name} → {to.Table}.{to.Column}");

    private static Dictionary<string, int> Layers(Dictionary<string, List<string>> parents)
    {
        Dictionary<string, int> layers = [];
        foreach (var table in parents.Keys)
        {
            LayerOf(table);
        }

        return layers;

        // A table that is met again on the way up closes a circle, and counts as having no layer yet.
        int LayerOf(string table) => layers.TryAdd(table, -1)
            ? layers[table] = 1 + parents[table].Select(LayerOf).DefaultIfEmpty(-1).Max()
            : layers[table];
    }

    private static string Curve(Box child, int line, Box parent)
    {
        var (y, endY, endX) = (child.MiddleOf(line), parent.Y + (Box.HeadHeight / 2), parent.X + Box.Width + 2);
        var (x, bend) = parent.X < child.X ? (child.X, -AcrossGap / 2) : (child.X + Box.Width, Margin);
        return FormattableString.Invariant($"M{x} {y}C{x + bend} {y} {endX + Math.Abs(bend)} {endY} {endX} {endY}");
    }

    private double LevelOf(List<string> parents) =>
        parents.Select(_boxes.GetValueOrDefault).Average(box => box?.Y) ?? 0;

    private void Place(VisibleTable table, int layer)
    {
        while (_bottoms.Count <= layer)
        {
            _bottoms.Add(Margin);
        }

        var telling = table.Columns.Where(column => column.References is not null || table.Key.Contains(column.Name));
        var listed = telling.Union(table.Columns).Take(Math.Max(MostColumns, telling.Count())).ToHashSet();
        var box = _boxes[table.Name] = new Box(
            table,
            [.. table.Columns.Where(listed.Contains)],
            Margin + (layer * (Box.Width + AcrossGap)),
            _bottoms[layer]);
        _bottoms[layer] += box.Height + DownGap;
    }
}
