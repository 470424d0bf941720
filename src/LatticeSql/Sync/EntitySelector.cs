using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;

namespace LatticeSql.Sync;

/// <summary>An entity to render: its stored row, and its folder.</summary>
internal sealed record Entity(Row Row, Placement Place);

/// <summary>
/// The entities of one context that a pass renders, in batches, and the units of those that are gone.
/// </summary>
internal sealed record Selection(int Count, IAsyncEnumerable<List<Entity>> Batches, List<Unit> Gone);

/// <summary>Picks the entities of a context, all or some, and settles their folders.</summary>
internal sealed class EntitySelector(ContextPart context, Snapshot snapshot, UnitTable units, HashSet<long> reserved)
{
    private const int BatchSize = 256;

    public async Task<Selection> AllAsync()
    {
        // Names depend on each other, so all are settled first. A table is then read again rather than kept in memory;
        // a view is kept, since it may not give its rows in the same order twice.
        var namer = new EntityNamer(context, snapshot);
        List<Placement> places = [];
        List<Row>? kept = [];
        using (var cursor = await snapshot.OpenAsync(context.Table, ContextPart.Live))
        {
            while (await cursor.ReadAsync(BatchSize, snapshot.CancellationToken) is { Count: > 0 } rows)
            {
                places.AddRange(rows.ConvertAll(namer.Place));
                kept = places.Count > BatchSize && context.Table.Info.Kind == TableKind.Table ? null : kept;
                kept?.AddRange(rows);
            }
        }

        FolderNames.AddSuffixes(places, reserved);
        FolderNames.Disambiguate(places, reserved);
        List<Unit> gone = [];
        if (units.Has(context.Name))
        {
            var live = places.ToDictionary(place => place.Id, place => place.Anchor);
            gone.AddRange(
                units.Of(context.Name).Where(unit => live.GetValueOrDefault(unit.Place.Id) != unit.Place.Anchor));
        }

        var batches = kept is null
            ? StreamAsync(places)
            : InBatches([.. kept.Select((row, i) => new Entity(row, places[i]))]);
        return new Selection(places.Count, batches, gone);
    }

    public async Task<Selection> SomeAsync(HashSet<string> anchors)
    {
        var entities = await ReadAsync(anchors);
        var before = anchors.SelectMany(anchor => units.At(context.Name, anchor)).ToDictionary(unit => unit.Place.Id);
        var stayers = entities.FindAll(entity =>
            before.GetValueOrDefault(entity.Place.Id)?.Place is { } old
            && old.Name == entity.Place.Name
            && old.KeyText == entity.Place.KeyText);
        stayers.ForEach(entity => entity.Place.Folder = before[entity.Place.Id].Place.Folder);
        if (stayers.Count < entities.Count || stayers.Count < before.Count)
        {
            var displaced = Rename(entities.ConvertAll(entity => entity.Place), before);
            HashSet<string> theirAnchors = [.. displaced.Values.Select(place => place.Anchor)];
            if (theirAnchors.Contains(Tie.Null))
            {
                // An entity whose key is null cannot be looked up.
                return await AllAsync();
            }

            foreach (var entity in await ReadAsync(theirAnchors))
            {
                if (displaced.TryGetValue(entity.Place.Id, out var place))
                {
                    entities.Add(entity with { Place = place });
                }
            }
        }

        entities.ForEach(entity => before.Remove(entity.Place.Id));
        return new Selection(entities.Count, InBatches(entities), [.. before.Values]);
    }

    private static async IAsyncEnumerable<List<Entity>> InBatches(List<Entity> entities)
    {
        for (var start = 0; start < entities.Count; start += BatchSize)
        {
            yield return entities.GetRange(start, Math.Min(BatchSize, entities.Count - start));
        }
    }

    private async IAsyncEnumerable<List<Entity>> StreamAsync(List<Placement> places)
    {
        var next = 0;
        using var cursor = await snapshot.OpenAsync(context.Table, ContextPart.Live);
        while (await cursor.ReadAsync(BatchSize, snapshot.CancellationToken) is { Count: > 0 } rows)
        {
            yield return rows.ConvertAll(row => new Entity(row, places[next++]));
        }
    }

    private async Task<List<Entity>> ReadAsync(HashSet<string> anchors)
    {
        var namer = new EntityNamer(context, snapshot);
        var sets = await snapshot.TiedToAsync(context.Anchor, anchors, ContextPart.Live);
        return [.. sets.Values.SelectMany(set => set.Rows).Select(row => new Entity(row, namer.Place(row)))];
    }

    /// <summary>Settles the folders of changed entities together with everyone whose name they touch or did.</summary>
    /// <param name="changed">The entities that were read.</param>
    /// <param name="before">Their units, and those of the ones that are gone, by id.</param>
    /// <returns>The other entities that get another folder, by id.</returns>
    private Dictionary<string, Placement> Rename(List<Placement> changed, Dictionary<string, Unit> before)
    {
        var left = before.Values.Select(unit => unit.Place).ToList();
        var neighbours = new Dictionary<string, Placement>();
        var oldFolders = new Dictionary<string, string>();
        foreach (var name in changed.Concat(left).Select(place => place.Name).Distinct())
        {
            Meet(units.AskingFor(context.Name, name));
        }

        List<Placement> renamed = [.. changed, .. neighbours.Values];
        FolderNames.AddSuffixes(renamed, reserved);
        HashSet<string> touched = [.. renamed.Concat(left).Select(place => place.Folder), .. oldFolders.Values];
        foreach (var folder in touched)
        {
            Meet(units.Wanting(folder).FindAll(unit => unit.Part == context.Name));
        }

        FolderNames.Disambiguate([.. changed, .. neighbours.Values], reserved);
        return neighbours.Values.Where(place => place.Folder != oldFolders[place.Id]).ToDictionary(place => place.Id);

        void Meet(List<Unit> found)
        {
            foreach (var place in found.Select(unit => unit.Place))
            {
                if (!before.ContainsKey(place.Id) && neighbours.TryAdd(place.Id, place))
                {
                    oldFolders[place.Id] = place.Folder;
                    place.Folder = FolderNames.Wanted(place.Folder);
                }
            }
        }
    }
}
