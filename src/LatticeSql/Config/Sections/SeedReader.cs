namespace LatticeSql.Config.Sections;

/// <summary>One item under <c>seeds</c>.</summary>
internal static class SeedReader
{
    private static readonly Shape Keys = new(
        "seed",
        "file", "table", "naturalKey", "sourceFile", "orgId", "linkTo", "softDeleteMissing", "onUnresolvedLink");

    private static readonly Shape LinkKeys =
        new("seedLink", "junction", "foreignKey", "resolveBy", "resolveTable", "localKey", "extras");

    public static SeedDefinition Read(Setting setting)
    {
        var seed = setting.As(Keys);
        var file = seed.Required("file").Name();
        return new SeedDefinition(seed.Required("table").Name(), seed.Required("naturalKey").Name())
        {
            File = setting.Document.Resolve(file),
            Source = new RecordSource(seed["sourceFile"]?.Name() ?? file, OrgId: seed["orgId"]?.Name()),
            LinkTo = (seed["linkTo"]?.NamedEntries() ?? []).ToDictionary(field => field.Key, ReadLink),
            SoftDeleteMissing = seed["softDeleteMissing"]?.Flag() ?? false,
            FailOnUnresolvedLink = seed["onUnresolvedLink"]?.OneOf("choice", "collect", "throw") == "throw",
        };
    }

    private static SeedLink ReadLink(Setting setting)
    {
        var link = setting.As(LinkKeys);
        return new SeedLink(
            link.Required("junction").Name(), link.Required("foreignKey").Name(), link.Required("resolveBy").Name())
        {
            ResolveTable = link["resolveTable"]?.Name(),
            LocalKey = link["localKey"]?.Name(),
            Extras = link["extras"]?.NamedEntries().ToDictionary(column => column.Key, column => column.Value()),
        };
    }
}
