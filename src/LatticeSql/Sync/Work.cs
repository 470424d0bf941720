using LatticeSql.Changes;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;

namespace LatticeSql.Sync;

/// <summary>What a pass has to render: some parts whole, and of other contexts some entities.</summary>
internal sealed class Work(Plan plan)
{
    /// <summary>Beyond this many, looking entities up one by one is no quicker than streaming them all.</summary>
    private const int MostAnchors = 20_000;

    private readonly HashSet<Part> _whole = [];
    private readonly Dictionary<Part, HashSet<string>> _anchors = [];

    /// <summary>The old and new values of each changed table's columns; null where any row may have changed.</summary>
    private readonly Dictionary<string, Dictionary<string, HashSet<string>>?> _changed = new(Schema.SqlName.Comparer);

    public bool IsEverything { get; private set; }

    public bool IsWhole(Part part) => IsEverything || part.Inputs.AreUnknown || _whole.Contains(part);

    public HashSet<string>? AnchorsOf(ContextPart context) => _anchors.GetValueOrDefault(context);

    public void AddEverything() => IsEverything = true;

    /// <summary>Adds an entity by its anchor, or with none a whole part. A part that is gone needs nothing.</summary>
    public void Add(string partName, string? anchor)
    {
        if (plan.Parts.FirstOrDefault(candidate => candidate.Name == partName) is { } part)
        {
            Add(part, anchor is null ? null : [anchor]);
        }
    }

    /// <summary>Notes a change, to be followed by <see cref="RouteAsync"/>.</summary>
    public void Note(LoggedChange change)
    {
        if (!_changed.TryGetValue(change.Table, out var columns))
        {
            _changed[change.Table] = columns = [];
        }

        if (columns is not null
            && !((change.Old ?? change.New) is not null && Gather(columns, change.Old) && Gather(columns, change.New)))
        {
            _changed[change.Table] = null;
        }
    }

    /// <summary>Follows each noted change along its table's routes to the entities that show the row, or did.</summary>
    /// <remarks>
    /// The hops see only the rows of now. That is enough: if a row on the old way has changed too, the change nearest
    /// to the entity still finds it, through that row's old values.
    /// </remarks>
    public async Task RouteAsync(Snapshot snapshot)
    {
        foreach (var part in plan.Parts)
        {
            foreach (var route in part.Inputs.Routes)
            {
                if (IsWhole(part) || !_changed.TryGetValue(route.Table.Name, out var columns))
                {
                    continue;
                }

                var values = route.Column is null ? null : columns?.GetValueOrDefault(route.Column);
                foreach (var hop in route.Hops)
                {
                    values = values is null
                        ? null
                        : await snapshot.FollowAsync(hop.Tie, values, hop.Yields, MostAnchors);
                }

                Add(part, values);
            }
        }
    }

    private static bool Gather(Dictionary<string, HashSet<string>> columns, Row? row)
    {
        for (var i = 0; i < row?.Count; i++)
        {
            if (!columns.TryGetValue(row.Shape.Names[i], out var values))
            {
                columns[row.Shape.Names[i]] = values = [];
            }

            if (values.Add(Tie.Spell(row.Cells[i])) && values.Count > MostAnchors)
            {
                return false;
            }
        }

        return true;
    }

    private void Add(Part part, HashSet<string>? anchors)
    {
        // An entity whose key is null cannot be looked up.
        if (anchors is null || part is not ContextPart context || anchors.Contains(Tie.Null))
        {
            _whole.Add(part);
            return;
        }

        if (!_anchors.TryGetValue(part, out var known))
        {
            _anchors[part] = known = [];
        }

        known.UnionWith(anchors.Select(context.Anchor.Fold));
        if (known.Count > MostAnchors)
        {
            _whole.Add(part);
        }
    }
}
