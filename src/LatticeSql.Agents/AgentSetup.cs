using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>Gives a database what an <see cref="AgentRuntime"/> needs.</summary>
public static class AgentSetup
{
    private static readonly string[] Sections =
        ["agents", "models", "providers", "budget", "schedules", "workflows", "runs", "channels", "connectors", "data"];

    /// <summary>Adds the runtime's tables, whose names start with <c>bot_</c>, and a folder for each agent.</summary>
    /// <param name="builder">The application's definitions.</param>
    /// <param name="onlyIfConfigured">Adds nothing unless the config has one of the runtime's sections.</param>
    public static LatticeBuilder WithAgents(this LatticeBuilder builder, bool onlyIfConfigured = false) =>
        builder.Package(
            (package, config) => onlyIfConfigured && !ConfiguresAgents(config) ? package : Add(package, config));

    /// <summary>Adds optional tables for a business, such as <c>client</c>, and a folder for each project.</summary>
    public static LatticeBuilder WithDomainTables(this LatticeBuilder builder) =>
        builder.Package((package, _) => DomainTables.Define(package));

    /// <summary>Whether a config has one of the runtime's sections.</summary>
    internal static bool ConfiguresAgents(this Setting? config) =>
        config?.Entries().Exists(entry => Sections.Contains(entry.Key)) == true;

    private static LatticeBuilder Add(LatticeBuilder package, Setting? config)
    {
        package = AgentFolders.Define(Tables.Define(package), config);
        return config?["data"]?["domainTables"]?.Flag() == true ? DomainTables.Define(package) : package;
    }
}
