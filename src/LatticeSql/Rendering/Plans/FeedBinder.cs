using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Plans;

/// <summary>A feed with what its rows are.</summary>
/// <param name="Feed">Gives the rows.</param>
/// <param name="Route">The route of the table that they come from; null if that is not known.</param>
/// <param name="AddedColumns">The columns that they have beyond that table's.</param>
internal sealed record BoundFeed(Feed Feed, Route? Route, params string[] AddedColumns)
{
    public Row Show(Curtain curtain, Row row, bool decrypt) =>
        Route is null ? curtain.ShowOpaque(row, decrypt) : curtain.Show(Route.Table, row, decrypt);
}

/// <summary>Binds the sources of one context to the tables, and notes the routes by which changes come back.</summary>
internal sealed class FeedBinder(Binding binding, Inputs inputs, Route own, Query defaults)
{
    private TableModel Entity => own.Table;

    public async ValueTask<BoundFeed> BindAsync(Source source, bool decrypt)
    {
        switch (source)
        {
            case RelationSource relation:
                var table = await binding.TableAsync(relation.Table);
                return !table.IsProtected ? await BindAsync(relation, table, decrypt)
                    : table.Name == Entity.Name ? new(new SelfFeed(), own)
                    : new(new EmptyFeed(), null);
            case EnrichedSource enriched:
                List<EnrichedFeed.Part> parts = [];
                foreach (var (key, part) in enriched.Include)
                {
                    var bound = await BindAsync(part, decrypt);
                    parts.Add(new EnrichedFeed.Part(
                        key, bound.Feed, row => bound.Show(binding.Curtain, row, decrypt), bound.Route?.Table));
                }

                return new(new EnrichedFeed(parts), own, [.. parts.Select(part => "_" + part.Key)]);
            case OpaqueSource opaque:
                inputs.AreUnknown |= opaque.DependsOn.Count == 0;
                foreach (var name in opaque.DependsOn)
                {
                    var read = await binding.TableAsync(name);
                    _ = opaque is SqlSource { ForeignKey: { } column }
                        ? (await FollowAsync(Entity.Anchor.Name, read, column, Query.All)).Route
                        : inputs.Add(new Route(read, null));
                }

                return new(new OpaqueFeed((snapshot, entity) => AskAsync(opaque, snapshot, entity, decrypt)), null);
            default:
                return new(new SelfFeed(), own);
        }
    }

    /// <summary>The column that a foreign key points at unless it says otherwise.</summary>
    private static string Target(TableModel table) => table.Info.Find("id")?.Name ?? table.Anchor.Name;

    private async ValueTask<BoundFeed> BindAsync(RelationSource source, TableModel table, bool decrypt)
    {
        var query = QueryFor(source, table);
        switch (source)
        {
            case HasManySource children:
                return await FollowAsync(source.References ?? Entity.Anchor.Name, table, children.ForeignKey, query);
            case BelongsToSource parent:
                return await FollowAsync(parent.ForeignKey, table, source.References ?? Target(table), query.Take(1));
            default:
                var linked = (ManyToManySource)source;
                var junction = await binding.TableAsync(linked.JunctionTable);
                var links = await FollowAsync(Entity.Anchor.Name, junction, linked.LocalKey, Query.All);
                var (junctionEnd, remoteEnd) =
                    Tie.Between(junction, linked.RemoteKey, table, source.References ?? Target(table));
                inputs.Lookups.Add(remoteEnd);
                var feed = new LinkedFeed((TiedFeed)links.Feed, junctionEnd, remoteEnd, query)
                {
                    Join = linked.JunctionColumns.Count == 0 ? null : Joiner(junction, linked.JunctionColumns, decrypt),
                };
                var route = inputs.Add(links.Route!.From(remoteEnd, junctionEnd));
                return new(feed, route, [.. linked.JunctionColumns.Select(column => column.Label)]);
        }
    }

    private async ValueTask<BoundFeed> FollowAsync(string entityColumn, TableModel table, string column, Query query)
    {
        var (entityEnd, farEnd) = Tie.Between(Entity, entityColumn, table, column);
        inputs.Lookups.Add(farEnd);

        // Where a key starts with the tying column, latticesql's rows come through its index, and so in its order.
        var rest = await binding.KeyAfterAsync(table, farEnd.Column.Name);
        query = rest.Except(table.Encrypted).Aggregate(query, (ordered, next) => ordered.OrderBy(next));
        return new(new TiedFeed(entityEnd, farEnd, query), inputs.Add(own.From(farEnd, entityEnd)));
    }

    private bool IsKey(string column) => Entity.Key.Names.Contains(column, SqlName.Comparer);

    private Query QueryFor(RelationSource source, TableModel table)
    {
        var query = source.Query.Over(defaults);
        if (query.Offset > 0)
        {
            throw new LatticeException("A source's query cannot skip rows. Use a filter or a limit.");
        }

        // Building the statement checks its columns now, and not when the first entity has such rows.
        _ = new QuerySql(binding.Database, table).Where(query).OrderBy(query.Order);
        return query;
    }

    private Func<Row, Row, Row> Joiner(TableModel junction, IReadOnlyList<Column> columns, bool decrypt)
    {
        var names = columns.Select(column => junction.Column(column.Key).Name).ToList();
        return (remote, link) =>
        {
            var shown = binding.Curtain.Show(junction, link, decrypt);
            for (var i = 0; i < names.Count; i++)
            {
                remote = shown.TryGetValue(names[i], out var value) ? remote.With(columns[i].Label, value) : remote;
            }

            return remote;
        };
    }

    private async ValueTask<List<Row>> AskAsync(OpaqueSource source, Snapshot snapshot, Row entity, bool decrypt)
    {
        if (source is SqlSource sql)
        {
            // A hidden column is null as a parameter, as it is in a table. The key stays, or nothing could be found.
            var withheld = Entity.Hidden.Where(column => entity.ContainsKey(column) && !IsKey(column));
            var parameters = withheld.Aggregate(entity, (row, column) => row.With(column, null));
            return await snapshot.QueryAsync(new Command(sql.Query) { Named = parameters });
        }

        snapshot.Curtain.DecryptsForCallback = decrypt;
        var shown = snapshot.Curtain.Show(Entity, entity, decrypt);
        return [.. await ((CustomSource)source).Query(shown, snapshot.Lattice)];
    }
}
