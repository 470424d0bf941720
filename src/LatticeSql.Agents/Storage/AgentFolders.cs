using LatticeSql.Agents.Config;

namespace LatticeSql.Agents.Storage;

/// <summary>Each agent's folder, from which the context pack of its runs is made too.</summary>
internal static class AgentFolders
{
    // SQL of its own, since a relation reads all of an entity's rows before it applies a limit.
    private const string LatestTasks = $"""
        SELECT substr(title, 1, 200) AS title, status, finished_at, substr(coalesce(result, error), 1, 300) AS outcome
        FROM {Tables.Task} WHERE agent = :slug AND channel = '' AND finished_at IS NOT NULL AND deleted_at IS NULL
        ORDER BY finished_at DESC, number DESC LIMIT 10
        """;

    private const string LatestMessages = $"""
        SELECT created_at, channel, substr(text, 1, 300) AS text FROM {Tables.Message}
        WHERE agent = :slug ORDER BY number DESC LIMIT 20
        """;

    public static LatticeBuilder Define(LatticeBuilder builder, Setting? config) => builder.Context(
        Tables.Agent,
        folder => OwnedTables(config).Aggregate(Usual(folder), (all, owned) => all.File(
            $"{owned.Table.ToUpperInvariant()}.md",
            Source.HasMany(owned.Table, owned.Column, Query.All.Live()),
            Template.Table with { Heading = owned.Table },
            omitIfEmpty: true)));

    private static ContextBuilder Usual(ContextBuilder folder) => folder
        .DirectoryRoot("agents")
        .File(
            "AGENT.md",
            Source.Self,
            Template.Detail with { Columns = ["slug", "name", "role", "adapter", "model", new("is_paused", "paused")] })
        .File(
            "REMEMBERED.md",
            Source.HasMany(Tables.Memory, "agent", Query.All.Live()),
            Template.List with { Heading = "Remembered", FormatRow = "{{content}} (#{{id}})" },
            omitIfEmpty: true)
        .File(
            "FINISHED.md",
            Source.SqlOfMany(Tables.Task, "agent", LatestTasks),
            Template.Table with { Heading = "Latest finished tasks" },
            omitIfEmpty: true)
        .File(
            "MESSAGES.md",
            Source.SqlOfMany(Tables.Message, "agent", LatestMessages),
            Template.Table with { Heading = "Latest messages" },
            omitIfEmpty: true)

        // What one person has written is not for the run that answers another.
        .OutOfPacks("MESSAGES.md");

    /// <summary>What an agent writes as its own is shown to it again.</summary>
    private static IEnumerable<(string Table, string Column)> OwnedTables(Setting? config) => (
        from section in Listing.Items(config?["agents"]).Select(item => item.Section).Append(config?["mcp"])
        from permission in section?["allow"]?.Policy() ?? new Dictionary<string, Permission>()
        where permission.Value.Own is not null && permission.Key != Tables.Memory
        select (Table: permission.Key, Column: permission.Value.Own!)).DistinctBy(
            owned => owned.Table.ToUpperInvariant());
}
