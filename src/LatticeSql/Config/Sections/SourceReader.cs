using LatticeSql.Rendering.Sources;

namespace LatticeSql.Config.Sections;

/// <summary>A file's <c>source</c>.</summary>
internal static class SourceReader
{
    public static readonly string[] TypeNames = ["self", "hasMany", "belongsTo", "manyToMany", "enriched", "sql"];

    private static readonly Shape SelfKeys = new("selfSource", "type");

    private static readonly Shape ForeignKeyKeys = new(
        "foreignKeySource", ["type", "table", "foreignKey", "references", .. QueryReader.Keys.Keys]);

    private static readonly Shape ManyToManyKeys = new(
        "manyToManySource",
        [
            "type", "junctionTable", "localKey", "remoteKey", "remoteTable", "references", "junctionColumns",
            .. QueryReader.Keys.Keys,
        ]);

    private static readonly Shape JunctionColumnKeys = new("junctionColumn", "col", "as");
    private static readonly Shape EnrichedKeys = new("enrichedSource", "type", "include");
    private static readonly Shape SqlKeys = new("sqlSource", "type", "query", "dependsOn");

    public static Source Read(Setting setting)
    {
        var type = Type(setting);
        if (!setting.IsMap)
        {
            return type == "self"
                ? Source.Self
                : throw setting.Error("Only 'self' can stand alone. Write a map, as in { type: hasMany, table: … }.");
        }

        return type switch
        {
            "self" => Self(setting),
            "hasMany" => ByForeignKey(setting.As(ForeignKeyKeys), Source.HasMany),
            "belongsTo" => ByForeignKey(setting.As(ForeignKeyKeys), Source.BelongsTo),
            "manyToMany" => ManyToMany(setting.As(ManyToManyKeys)),
            "enriched" => Enriched(setting.As(EnrichedKeys)),
            _ => Sql(setting.As(SqlKeys)),
        };
    }

    private static string Type(Setting setting)
    {
        var type = setting.IsMap ? setting.Entries().Find(entry => entry.Key == "type") : setting;
        if (type is null)
        {
            // A misspelt 'type' is best reported as such, so the keys are first checked against those of all types.
            Shape[] all = [ForeignKeyKeys, ManyToManyKeys, EnrichedKeys, SqlKeys];
            setting.As(new Shape("source", [.. all.SelectMany(shape => shape.Keys).Distinct()]));
            throw setting.Error($"The key 'type' is missing. Add one of: {string.Join(", ", TypeNames)}.");
        }

        return type.Text() == "custom"
            ? throw type.Error("A custom source takes a callback, so it needs C#. In YAML, use the type 'sql'.")
            : type.OneOf("source type", TypeNames);
    }

    private static Source Self(Setting setting)
    {
        setting.As(SelfKeys);
        return Source.Self;
    }

    private static Source ByForeignKey(Section source, Func<string, string, Query, string?, Source> create) => create(
        source.Required("table").Name(),
        source.Required("foreignKey").Name(),
        QueryReader.Read(source),
        source["references"]?.Name());

    private static Source ManyToMany(Section source) => Source.ManyToMany(
        source.Required("junctionTable").Name(),
        source.Required("localKey").Name(),
        source.Required("remoteKey").Name(),
        source.Required("remoteTable").Name(),
        QueryReader.Read(source),
        source["references"]?.Name(),
        source["junctionColumns"]?.OneOrMore().ConvertAll(JunctionColumn));

    private static Column JunctionColumn(Setting setting)
    {
        if (!setting.IsMap)
        {
            return new Column(setting.Name());
        }

        var column = setting.As(JunctionColumnKeys);
        return new Column(column.Required("col").Name(), column["as"]?.Name());
    }

    private static EnrichedSource Enriched(Section source)
    {
        var parts = source.Required("include").NamedEntries();
        var include = new KeyValuePair<string, Source>[parts.Count];
        for (var i = 0; i < include.Length; i++)
        {
            include[i] = new(parts[i].Key, Read(parts[i]));
        }

        return new EnrichedSource(include);
    }

    private static SqlSource Sql(Section source) =>
        new(source.Required("query").Name(), source["dependsOn"]?.Names() ?? []);
}
