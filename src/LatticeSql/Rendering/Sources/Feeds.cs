using LatticeSql.Storage;

namespace LatticeSql.Rendering.Sources;

/// <summary>
/// A source that is bound to its tables: it gives the stored rows of one file for a batch of entities.
/// </summary>
internal abstract class Feed
{
    /// <param name="snapshot">The database.</param>
    /// <param name="entities">Their stored rows.</param>
    /// <param name="keep">How many rows of each entity are needed.</param>
    /// <returns>A set for each entity, in their order.</returns>
    public abstract ValueTask<List<RowSet>> FetchAsync(Snapshot snapshot, List<Row> entities, int keep);
}

internal sealed class SelfFeed : Feed
{
    public override ValueTask<List<RowSet>> FetchAsync(Snapshot snapshot, List<Row> entities, int keep) =>
        new(entities.ConvertAll(entity => new RowSet([entity])));
}

/// <summary>What a source gives when it points at another context's protected table.</summary>
internal sealed class EmptyFeed : Feed
{
    public override ValueTask<List<RowSet>> FetchAsync(Snapshot snapshot, List<Row> entities, int keep) =>
        new(entities.ConvertAll(_ => RowSet.None));
}

/// <summary>Children or a parent: the rows whose column ties to the entity's.</summary>
internal sealed class TiedFeed(Tie entityEnd, Tie farEnd, Query query) : Feed
{
    public override async ValueTask<List<RowSet>> FetchAsync(Snapshot snapshot, List<Row> entities, int keep)
    {
        var keys = entities.ConvertAll(entityEnd.KeyOf);
        var sets = await snapshot.TiedToAsync(farEnd, keys, query, keep);
        return keys.ConvertAll(key => sets[key]);
    }
}

/// <summary>The rows that a junction table links to, in the order of the links unless the query has its own.</summary>
internal sealed class LinkedFeed(TiedFeed links, Tie junctionEnd, Tie remoteEnd, Query query) : Feed
{
    /// <summary>Adds what the file shows of the link to the remote row.</summary>
    public Func<Row, Row, Row>? Join { get; init; }

    public override async ValueTask<List<RowSet>> FetchAsync(Snapshot snapshot, List<Row> entities, int keep)
    {
        var linksOfEach = await links.FetchAsync(snapshot, entities, int.MaxValue);
        var ranks = query.Order.Count > 0 ? new Dictionary<Row, int>() : null;
        var remoteKeys = linksOfEach.SelectMany(set => set.Rows).Select(junctionEnd.KeyOf);
        var remotes = await snapshot.TiedToAsync(remoteEnd, remoteKeys, query, int.MaxValue, ranks);
        return linksOfEach.ConvertAll(set =>
        {
            var pairs = set.Rows.SelectMany(link => remotes[junctionEnd.KeyOf(link)].Rows, Tuple.Create);
            var linked = new RowSet([]);
            foreach (var (link, remote) in ranks is null ? pairs : pairs.OrderBy(pair => ranks[pair.Item2]))
            {
                linked.Add(Join is null || linked.Rows.Count >= keep ? remote : Join(remote, link), keep, query.Limit);
            }

            return linked;
        });
    }
}

/// <summary>The entity's row, with what each of some other feeds shows as a column of JSON.</summary>
internal sealed class EnrichedFeed(IReadOnlyList<EnrichedFeed.Part> parts) : Feed
{
    public IReadOnlyList<Part> Parts => parts;

    public override async ValueTask<List<RowSet>> FetchAsync(Snapshot snapshot, List<Row> entities, int keep)
    {
        List<Row> rows = [.. entities];
        foreach (var (key, feed, show, _) in parts)
        {
            var sets = await feed.FetchAsync(snapshot, entities, int.MaxValue);
            for (var i = 0; i < rows.Count; i++)
            {
                rows[i] = rows[i].With("_" + key, RowJson.Compact(sets[i].Rows.ConvertAll(show)));
            }
        }

        return rows.ConvertAll(row => new RowSet([row]));
    }

    internal sealed record Part(string Key, Feed Feed, Converter<Row, Row> Show, Schema.TableModel? Table);
}

/// <summary>Raw SQL or a callback, which can only be asked about one entity at a time.</summary>
internal sealed class OpaqueFeed(Func<Snapshot, Row, ValueTask<List<Row>>> fetch) : Feed
{
    public override async ValueTask<List<RowSet>> FetchAsync(Snapshot snapshot, List<Row> entities, int keep)
    {
        List<RowSet> sets = [];
        foreach (var entity in entities)
        {
            var rows = await fetch(snapshot, entity);
            sets.Add(new RowSet(rows.Count > keep ? rows[..keep] : rows, rows.Count));
        }

        return sets;
    }
}
