namespace LatticeSql.Knowledge.Graph;

/// <summary>The entities and relationships of one document.</summary>
internal static class Assertions
{
    /// <summary>Each entity once: with its first spelling, and the last type and description that are given.</summary>
    public static List<NamedEntity> Tidy(IEnumerable<NamedEntity> entities) =>
    [
        .. entities.GroupBy(entity => Names.Key(Required(entity.Name, "An entity needs a name.")))
            .Select(same => new NamedEntity(
                same.First().Name.Trim(),
                same.Select(entity => Names.OrNull(entity.Type)).LastOrDefault(type => type is not null),
                same.Select(entity => Names.OrNull(entity.Description)).LastOrDefault(text => text is not null))),
    ];

    public static List<Relationship> Tidy(IEnumerable<Relationship> relationships) =>
    [
        .. relationships
            .Select(relationship => new Relationship(
                Required(relationship.Source, "A relationship needs a source."),
                Required(relationship.Relation, "A relationship needs a relation."),
                Required(relationship.Target, "A relationship needs a target.")))
            .DistinctBy(Keys),
    ];

    /// <summary>A relationship as the graph stores it.</summary>
    public static Relationship Keys(Relationship relationship) => new(
        Names.Key(relationship.Source), Names.Relation(relationship.Relation), Names.Key(relationship.Target));

    /// <summary>Each entity that a document names, by key; the declared ones first.</summary>
    public static Dictionary<string, NamedEntity> Mentions(KnowledgeDocument document)
    {
        Dictionary<string, NamedEntity> mentions = [];
        var ends =
            document.Relationships.SelectMany(relationship => new[] { relationship.Source, relationship.Target });
        foreach (var entity in document.Entities.Concat(ends.Select(name => new NamedEntity(name))))
        {
            mentions.TryAdd(Names.Key(entity.Name), entity);
        }

        return mentions;
    }

    /// <summary>A document with other names in place of those that have some keys.</summary>
    public static KnowledgeDocument Rename(KnowledgeDocument document, IReadOnlyDictionary<string, string> names)
    {
        string Renamed(string name) => names.GetValueOrDefault(Names.Key(name), name);
        static bool IsLoop(Relationship link) => Names.Key(link.Source) == Names.Key(link.Target);

        // What related the two names says nothing once they are one, but the document is still about that one.
        var links = document.Relationships
            .Select(old => (Old: old, New: old with { Source = Renamed(old.Source), Target = Renamed(old.Target) }))
            .ToLookup(link => IsLoop(link.New) && !IsLoop(link.Old), link => link.New);
        return document with
        {
            Entities = Tidy(document.Entities.Select(entity => entity with { Name = Renamed(entity.Name) })
                .Concat(links[true].Select(loop => new NamedEntity(loop.Source)))),
            Relationships = Tidy(links[false]),
        };
    }

    private static string Required(string? name, string problem) =>
        Names.OrNull(name)?.Trim() ?? throw new LatticeException($"{problem} Give one that is not blank.");
}
