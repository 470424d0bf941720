namespace LatticeSql.Tests.Rendering;

/// <summary>Agents with tasks and skills, for tests of one file in the folder of the agent <c>a1</c>.</summary>
internal static class Shop
{
    public const string Sql = """
        CREATE TABLE agent (id TEXT PRIMARY KEY, name TEXT, boss TEXT);
        CREATE TABLE task (id INTEGER PRIMARY KEY, agent_id TEXT, title TEXT, rank INTEGER, deleted_at TEXT);
        CREATE TABLE skill (id TEXT PRIMARY KEY, level INTEGER);
        CREATE TABLE link (agent_id TEXT, skill_id TEXT, since INTEGER);
        INSERT INTO agent VALUES ('a1', 'Ann', 'a2'), ('a2', 'Bob', NULL);
        INSERT INTO task VALUES (1, 'a1', 'Fix', 2, NULL), (2, 'a1', 'Ship', NULL, NULL), (3, 'a1', 'Old', 2, 'then'),
          (4, 'Ann', 'Named', 1, NULL);
        INSERT INTO skill VALUES ('s1', 1), ('s2', 1), ('s3', 2);
        INSERT INTO link VALUES ('a1', 's3', 2020), ('a1', 's2', 2021), ('a1', 's1', 2022), ('a1', 'gone', 2023);
        """;

    public const string Tasks = "type: hasMany, table: task, foreignKey: agent_id";
    public const string LiveTasks = $"{{ {Tasks}, softDelete: true }}";

    public const string Skills =
        "type: manyToMany, junctionTable: link, localKey: agent_id, remoteKey: skill_id, remoteTable: skill";

    /// <param name="file">The keys of the file <c>F.md</c>, which stands on line 7 of the config.</param>
    /// <param name="more">Appended to the config, whose last key is the agents' context.</param>
    /// <param name="sql">Run after <see cref="Sql"/>.</param>
    public static Task<Project> OpenAsync(string file, string more = "", string sql = "") => Project.OpenAsync(
        $$"""
        entities:
          task: { relations: { owner: { table: agent, foreignKey: agent_id } } }
        entityContexts:
          agent:
            files:
              F.md: { {{file}} }
        {{more}}
        """,
        Sql + sql);

    public static async Task<string> FileAsync(string file, string more = "", string sql = "")
    {
        await using var project = await OpenAsync(file, more, sql);
        await project.RenderAsync();
        return project["agent/a1/F.md"];
    }

    public static async Task<string> ErrorAsync(string file, string more = "") =>
        (await Assert.ThrowsAnyAsync<LatticeException>(() => FileAsync(file, more))).Message;
}
