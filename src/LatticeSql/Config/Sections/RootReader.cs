using LatticeSql.Config.Yaml;
using LatticeSql.Storage;

namespace LatticeSql.Config.Sections;

/// <summary>The top level, which hands each section to its reader.</summary>
internal static class RootReader
{
    private static readonly Shape Keys = new(
        "config",
        "db", "name", "tracking", "wal", "busyTimeout", "security", "limits", "migrations", "entities",
        "entityContexts", "writeback", "historyDays", "seeds", "reports", "mcp", "knowledge",
        "data", "agents", "models", "providers", "budget", "schedules", "workflows", "runs", "channels", "connectors")
    {
        Unsupported = ["computed"],
    };

    private static readonly Shape DataKeys = new("data", "path", "walMode", "domainTables");

    private static readonly string[] OfRuntime =
        ["data", "agents", "models", "providers", "budget", "schedules", "workflows", "runs", "channels", "connectors"];

    /// <summary>No file depends on these but through the tables that they bring, and they may hold secrets.</summary>
    private static readonly string[] OfPackages = ["knowledge", .. OfRuntime.Except(["agents"])];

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
        var data = config["data"]?.As(DataKeys);
        var (db, options) = (DatabaseOf(config, data), OptionsReader.Read(config));
        var definitions = new Definitions
        {
            Database = db is null ? document.Resolve("data/bot.db") : DatabaseReader.Read(db),
            Options = data?["walMode"] is { } wal ? options with { Wal = wal.Flag() } : options,
            Migrations = config["migrations"] is { } migrations ? MigrationsReader.Read(migrations) : [],
            Tables = config["entities"]?.NamedEntries().ConvertAll(EntityReader.Read) ?? [],
            Contexts = config["entityContexts"]?.NamedEntries().ConvertAll(ContextReader.Read) ?? [],
            Writebacks = config["writeback"]?.Items().ConvertAll(WritebackReader.Read) ?? [],
            Mcp = config["mcp"] is { } mcp ? McpReader.Read(mcp) : new(),
            Seeds = config["seeds"]?.Items().ConvertAll(SeedReader.Read) ?? [],
            Reports = config["reports"]?.NamedEntries().ToDictionary(report => report.Key, ReportReader.Read) ?? [],
        };

        var url = Databases.IsUrl(definitions.Database) ? db?.Node : null;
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

    /// <summary>Null for a config of agents that names none, which gets botinabox's default.</summary>
    private static Setting? DatabaseOf(Section config, Section? data) => (config["db"], data?["path"]) switch
    {
        (not null, { } path) => throw path.Error("'db' is given too. Keep one of the two."),
        (null, null) when OfRuntime.All(key => config.Written(key) is null) => config.Required("db"),
        var (db, path) => db ?? path,
    };

    private static YamlNode Without(YamlNode node, Func<string, bool> isLeftOut) =>
        node is YamlMap map ? new YamlMap(map.Line, [.. map.Entries.Where(entry => !isLeftOut(entry.Key))]) : node;
}
