using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Views;

/// <summary>A column that points at a parent's column or, with none named, at its key.</summary>
internal sealed record Link(string Table, string Column, string Parent, string? ParentColumn);

/// <summary>Finds how tables point at each other: by relations, by the sources of files, and by foreign keys.</summary>
internal static class Links
{
    public static IEnumerable<Link> OfSources(Definitions definitions) => definitions.Contexts.SelectMany(
        context => context.Files.SelectMany(file => Of(context.Table, file.Source)));

    public static async Task<List<Link>> OfAsync(
        Store store, Session session, TableModel table, CancellationToken cancellationToken)
    {
        var keys = await store.Database.Schema.ForeignKeysAsync(session, table.Name, cancellationToken);
        return
        [
            .. table.Relations.Select(to => new Link(table.Name, to.ForeignKey, to.Table, to.References)),
            .. keys.Where(key => key.Columns.Count == 1).Select(
                key => new Link(table.Name, key.Columns[0], key.Table, key.References is [var only] ? only : null)),
            .. OfSources(store.Definitions).Where(link => SqlName.Same(link.Table, table.Name)),
        ];
    }

    private static IEnumerable<Link> Of(string entity, Source source) => source switch
    {
        HasManySource children => [new(children.Table, children.ForeignKey, entity, children.References)],
        BelongsToSource parent => [new(entity, parent.ForeignKey, parent.Table, parent.References)],
        ManyToManySource linked =>
        [
            new(linked.JunctionTable, linked.LocalKey, entity, null),
            new(linked.JunctionTable, linked.RemoteKey, linked.Table, linked.References),
        ],
        EnrichedSource enriched => enriched.Include.SelectMany(part => Of(entity, part.Value)),
        _ => [],
    };
}
