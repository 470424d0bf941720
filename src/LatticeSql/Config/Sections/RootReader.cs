using LatticeSql.Config.Yaml;
using LatticeSql.Storage;

namespace LatticeSql.Config.Sections;

/// <summary>The top level, which hands each section to its reader.</summary>
internal static class RootReader
{
    private static readonly Shape Keys = new(
        "config",
        "db", "name", "tracking", "wal", "busyTimeout", "security", "limits", "migrations", "entities",
        "entityContexts", "writeback", "historyDays", "seeds", "reports", "mcp")
    {
        Unsupported =
        [
            "computed", "data", "agents", "models", "providers", "channels", "budget", "schedules",
            "workflows", "connectors", "runs",
        ],
    };

    public static Definitions Read(ConfigDocument document, YamlNode node)
    {
        var root = WithoutAnchorSections(node);
        var config = Setting.Root(document, root).As(Keys);
        config["name"]?.Text();
        var definitions = new Definitions
        {
            Database = DatabaseReader.Read(config.Required("db")),
            Options = OptionsReader.Read(config),
            Migrations = config["migrations"] is { } migrations ? MigrationsReader.Read(migrations) : [],
            Tables = config["entities"]?.NamedEntries().ConvertAll(EntityReader.Read) ?? [],
            Contexts = config["entityContexts"]?.NamedEntries().ConvertAll(ContextReader.Read) ?? [],
            Writebacks = config["writeback"]?.Items().ConvertAll(WritebackReader.Read) ?? [],
            Mcp = config["mcp"] is { } mcp ? McpReader.Read(mcp) : new(),
            Seeds = config["seeds"]?.Items().ConvertAll(SeedReader.Read) ?? [],
            Reports = config["reports"]?.NamedEntries().ToDictionary(report => report.Key, ReportReader.Read) ?? [],
        };

        var url = Databases.IsUrl(definitions.Database) ? config.Required("db").Node : null;
        var fingerprint = new Fingerprint(OptionsReader.EncryptionKey(config)?.Node, url);
        fingerprint.Add(root);
        foreach (var text in document.Included.Values)
        {
            fingerprint.Add(text);
        }

        return definitions with
        {
            SourceFiles = [.. document.Templates.DistinctBy(template => template.Path)],
            Warnings = document.Warnings,
            Fingerprint = fingerprint.ToString(),
        };
    }

    // Every other key has a meaning, so anchors that are shared need a place of their own.
    private static YamlNode WithoutAnchorSections(YamlNode node) => node is YamlMap map
        ? new YamlMap(map.Line, [.. map.Entries.Where(entry => !entry.Key.StartsWith("x-", StringComparison.Ordinal))])
        : node;
}
