using LatticeSql.Views;

namespace LatticeSql.Config.Sections;

/// <summary><c>mcp</c>.</summary>
internal static class McpReader
{
    private static readonly Shape Keys = new("mcp", "allow", "entity", "tasks");

    public static McpDefinition Read(Setting setting)
    {
        var section = setting.As(Keys);
        section["tasks"]?.Flag();
        return new McpDefinition
        {
            Allow = section["allow"] is { } allow ? WritebackReader.ReadPolicy(allow) : [],
            Entity = section["entity"]?.Text() is { Length: > 0 } entity ? entity : null,
            Origin = setting.Origin,
        };
    }
}
