namespace LatticeSql.Config.Sections;

/// <summary>One item under <c>writeback</c>.</summary>
internal static class WritebackReader
{
    private static readonly Shape Keys =
        new("writeback", "files", "allow", "log", "format", "types", "aliases", "guide");

    private static readonly Shape LogKeys = new("log", "table", "own");
    private static readonly Shape PermissionKeys = new("permission", "ops", "columns", "own");

    public static WritebackDefinition Read(Setting setting)
    {
        var section = setting.As(Keys);
        var defaults = new SessionWriteback(section.Required("files").Name());
        if (section["allow"] is null && section["log"] is null)
        {
            setting.Warn("This has no 'allow' and no 'log', so every entry is refused. Add one of them.");
        }

        return defaults with
        {
            Allow = section["allow"] is { } allow ? ReadPolicy(allow) : defaults.Allow,
            Log = section["log"]?.As(LogKeys) is { } log ? new(log.Required("table").Name(), log["own"]?.Name()) : null,
            UsesHeadings = section["format"]?.OneOf("format", "session", "headings") == "headings",
            Parsing = new SessionParseOptions
            {
                Types = section["types"] is { } types ? ReadTypes(types) : defaults.Parsing.Types,
                Aliases = section["aliases"]?.NamedEntries().ToDictionary(alias => alias.Key, alias => alias.Name())
                    ?? defaults.Parsing.Aliases,
            },
            Guide = section["guide"] switch
            {
                null => defaults.Guide,
                { IsFlag: true } guide => guide.Flag() ? defaults.Guide : null,
                var guide => guide.Name(),
            },
            Origin = setting.Origin,
        };
    }

    public static Dictionary<string, Permission> ReadPolicy(Setting setting) =>
        setting.NamedEntries().ToDictionary(table => table.Key, ReadPermission);

    private static List<string>? ReadTypes(Setting setting) =>
        setting.Names() is ["any"] ? null : [.. setting.Names().Union(["write"], StringComparer.OrdinalIgnoreCase)];

    private static Permission ReadPermission(Setting setting)
    {
        // Left empty by mistake, a key must not read as "everything".
        var section = setting.IsNull
            ? throw setting.Error("Say what is allowed, or write {} for every operation and column.")
            : setting.As(PermissionKeys);
        if (PermissionKeys.Keys.Select(section.Written).FirstOrDefault(key => key is { IsNull: true }) is { } empty)
        {
            throw empty.Error("This has no value. Give it one, or remove it.");
        }

        var ops = section["ops"]?.OneOrMore().ConvertAll(op => op.OneOf("operation", Operations.Words));
        return new Permission
        {
            Operations = ops?.Aggregate((WriteOperations)0, (all, op) => all | Operations.Parse(op)!.Value)
                ?? WriteOperations.All,
            Columns = section["columns"]?.Names(),
            Own = section["own"]?.Name(),
        };
    }
}
