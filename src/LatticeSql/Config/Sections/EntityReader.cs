using LatticeSql.Rendering;
using LatticeSql.Schema;

namespace LatticeSql.Config.Sections;

/// <summary>One table under <c>entities</c>.</summary>
internal static class EntityReader
{
    private static readonly Shape Keys = new(
        "entity",
        "fields", "primaryKey", "relations", "hidden", "encrypted", "description", "outputFile", "render", "template",
        "maxRows", "decrypt", "fts", "embeddings", "history", "tokenBudget", "prioritizeBy", "rewardTracking",
        "pruneBelow");

    private static readonly Shape RelationKeys = new("relation", "type", "table", "foreignKey", "references");

    public static TableDefinition Read(Setting setting)
    {
        var entity = setting.As(Keys);
        entity["description"]?.Text();

        var fields = entity["fields"]?.NamedEntries().ConvertAll(FieldReader.Read) ?? [];
        var flagged = fields.FindAll(field => field.IsKey).ConvertAll(field => field.Name);
        var key = entity["primaryKey"] is { } declared ? PrimaryKey(declared) : flagged;

        // A table has room for one PRIMARY KEY, and a composite key becomes a constraint of the table.
        var keyColumn = key.Count > 1 ? null : flagged.Count == 1 ? flagged[0] : flagged.Find(key.Contains);
        return new TableDefinition(setting.Key)
        {
            Columns = [.. fields.Select(field => field.ToColumn(field.Name == keyColumn)).OfType<ColumnDefinition>()],
            PrimaryKey = key,
            Relations = Relations(fields, entity["relations"]),
            Hidden = Hidden(fields, entity["hidden"]),
            Encrypted = EncryptedReader.Read(entity["encrypted"]),
            History = entity["history"]?.Flag() ?? false,
            Rewards = Rewards(entity),
            Search = SearchReader.Read(entity["fts"], entity["embeddings"]),
            Selection = new Selection
            {
                TokenBudget = entity["tokenBudget"]?.Number(least: 1),
                PriorityColumn = entity["prioritizeBy"]?.Name(),
            },
            File = File(entity),
            Origin = setting.Origin,
        };
    }

    private static RewardDefinition? Rewards(Section entity)
    {
        var threshold = entity["pruneBelow"];
        return entity["rewardTracking"]?.Flag() == true ? new RewardDefinition(threshold?.Real())
            : threshold is null ? null
            : throw threshold.Error("Only rewarded rows are pruned. Add 'rewardTracking: true', or remove this.");
    }

    private static List<string> PrimaryKey(Setting setting)
    {
        var columns = setting.Names();
        return columns.Count > 0 && columns.Distinct(SqlName.Comparer).Count() == columns.Count
            ? columns
            : throw setting.Error("Name at least one column, and each only once.");
    }

    private static List<Relation> Relations(List<Field> fields, Setting? setting)
    {
        var declared = setting?.NamedEntries().ConvertAll(Relation) ?? [];
        var implied = fields.Select(field => field.Relation).OfType<Relation>();
        return [.. declared.Concat(implied).DistinctBy(relation => relation.Name, SqlName.Comparer)];
    }

    private static Relation Relation(Setting setting)
    {
        var relation = setting.As(RelationKeys);
        relation["type"]?.OneOf("relation type", "belongsTo");
        return new Relation(
            setting.Key,
            relation.Required("table").Name(),
            relation.Required("foreignKey").Name(),
            relation["references"]?.Name());
    }

    private static List<string> Hidden(List<Field> fields, Setting? setting)
    {
        var flagged = fields.Where(field => field.IsHidden).Select(field => field.Name);
        return [.. flagged.Union(setting?.Names() ?? [], SqlName.Comparer)];
    }

    private static ListingDefinition? File(Section entity)
    {
        if (entity["outputFile"] is { } outputFile)
        {
            return ListingReader.Read(entity, outputFile.Name(), outputFile.Origin);
        }

        // The keys are still checked, so that a mistake does not wait for the day that the file is added.
        var unused = TemplateReader.Find(entity) ?? entity["maxRows"] ?? entity["decrypt"] ?? entity["tokenBudget"];
        if (unused is not null)
        {
            ListingReader.Read(entity, "", unused.Origin);
            unused.Warn("This has no effect, since the entity has no outputFile. Add one to get a file.");
        }

        return null;
    }
}
