using LatticeSql.Config.Yaml;
using LatticeSql.Storage;

namespace LatticeSql.Config.Sections;

/// <summary>The top level, which hands each section to its reader.</summary>
internal static class RootReader
{
    private static readonly Shape Keys = new(
        "config",
        "db", "name", "tracking", "wal", "busyTimeout", "security", "limits", "migrations", "entities",
        "entityContexts", "writeback", "historyDays", "seeds", "reports", "mcp", "knowledge")
    {
        Unsupported =
        [
            "computed", "data", "agents", "models", "providers", "channels", "budget", "schedules",
            "workflows", "connectors", "runs",
        ],
    };

    /// <summary>Other packages read these. No file depends on them, and they may hold secrets.</summary>
    private static readonly string[] OfPackages = ["knowledge"];

    public static Definitions Read(Setting whole)
    {
        var document = whole.Document;
        if (whole.IsNull)
        {
            throw new ConfigException(
                document.File, null, "The config is empty. Start it with a line such as 'db: ./app.db'.");
        }

        // Every other key has a meaning, so anchors that are shared need a place of their own.
        var root = Without(whole.Node, key => key.StartsWith("x-", StringComparison.Ordinal));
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
        fingerprint.Add(Without(root, OfPackages.Contains));
        foreach (var text in document.Included.Values)
        {
            fingerprint.Add(text);
        }

        return definitions with
        {
            SourceFiles = [.. document.Templates.DistinctBy(template => template.Path)],
            Config = whole,
            Warnings = document.Warnings,
            Fingerprint = fingerprint.ToString(),
        };
    }

    private static YamlNode Without(YamlNode node, Func<string, bool> isLeftOut) =>
        node is YamlMap map ? new YamlMap(map.Line, [.. map.Entries.Where(entry => !isLeftOut(entry.Key))]) : node;
}
