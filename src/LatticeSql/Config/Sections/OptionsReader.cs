using LatticeSql.Config.Yaml;
using LatticeSql.Schema;

namespace LatticeSql.Config.Sections;

/// <summary>The top-level keys that become <see cref="LatticeOptions"/>, and <c>security</c>.</summary>
internal static class OptionsReader
{
    private static readonly Shape SecurityKeys = new(
        "security", "sanitize", "auditTables", "fieldLimits", "encryptionKey", "ignoreUnknownColumns")
    {
        HoldsSecret = true,
    };

    public static LatticeOptions Read(Section config)
    {
        var defaults = new LatticeOptions();
        var security = config["security"]?.As(SecurityKeys);
        return new LatticeOptions
        {
            Wal = config["wal"]?.Flag() ?? defaults.Wal,
            BusyTimeout = config["busyTimeout"] is { } timeout
                ? TimeSpan.FromMilliseconds(timeout.Number(least: 0))
                : defaults.BusyTimeout,
            Tracking = config["tracking"]?.OneOf("kind of tracking", "auto", "triggers", "scan") switch
            {
                "triggers" => Tracking.Triggers,
                "scan" => Tracking.Scan,
                _ => Tracking.Auto,
            },
            LiquidSteps = LimitsReader.Limit(config["limits"], "liquidSteps") ?? defaults.LiquidSteps,
            EntryBytes = LimitsReader.Limit(config["limits"], "entryBytes") ?? defaults.EntryBytes,
            EditedFileBytes = LimitsReader.Limit(config["limits"], "editedFileBytes") ?? defaults.EditedFileBytes,
            RecordBytes = LimitsReader.Limit(config["limits"], "recordBytes") ?? defaults.RecordBytes,
            WorkbookMegabytes = LimitsReader.Limit(config["limits"], "workbookMegabytes") ?? defaults.WorkbookMegabytes,
            MessageBytes = LimitsReader.Limit(config["limits"], "messageBytes") ?? defaults.MessageBytes,
            AnswerCharacters = LimitsReader.Limit(config["limits"], "answerCharacters", least: 2000)
                ?? defaults.AnswerCharacters,
            KeepHistory = config["historyDays"] is { } days
                ? TimeSpan.FromDays(days.Number(least: 1, most: 1_000_000))
                : null,
            Sanitize = security?["sanitize"]?.Flag() ?? defaults.Sanitize,
            AuditTables = security?["auditTables"]?.Names() ?? [],
            FieldLimits = security?["fieldLimits"] is { } limits ? FieldLimits(limits) : defaults.FieldLimits,
            EncryptionKey = EncryptionKey(config)?.Text() is { Length: > 0 } key ? key : null,
            IgnoreUnknownColumns = security?["ignoreUnknownColumns"]?.Flag() ?? defaults.IgnoreUnknownColumns,
        };
    }

    public static Setting? EncryptionKey(Section config) =>
        config["security"]?.As(SecurityKeys).Written("encryptionKey") switch
        {
            { Node: YamlScalar { Value: null, IsExpanded: false } } key =>
                throw key.Error("This has no value. Put a key that starts with # or & in quotes."),
            var key => key is { IsNull: false } ? key : null,
        };

    private static Dictionary<string, int> FieldLimits(Setting setting)
    {
        var limits = new Dictionary<string, int>(SqlName.Comparer);
        foreach (var column in setting.NamedEntries())
        {
            limits[column.Key] = column.Number(least: 1);
        }

        return limits;
    }
}
