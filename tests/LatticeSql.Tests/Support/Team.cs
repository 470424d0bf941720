namespace LatticeSql.Tests.Support;

/// <summary>Three agents with tasks: the small workspace that most tests of passes start from.</summary>
internal static class Team
{
    public const string Sql = """
        CREATE TABLE agent (id TEXT PRIMARY KEY, slug TEXT, role TEXT);
        CREATE TABLE task (id INTEGER PRIMARY KEY, agent_id TEXT, title TEXT, note TEXT);
        CREATE INDEX task_agent ON task (agent_id);
        INSERT INTO agent VALUES ('a1', 'builder', 'builds'), ('a2', 'tester', 'tests'), ('a3', 'writer', 'writes');
        INSERT INTO task (id, agent_id, title)
        VALUES (1, 'a1', 'Fix login'), (2, 'a2', 'Test login'), (3, 'a2', 'Load test');
        """;

    public const string Config = """
        entityContexts:
          agent:
            slug: "{{slug}}"
            directoryRoot: agents
            protectedFiles: [SESSION.md]
            files:
              AGENT.md: { source: self, template: default-detail }
              TASKS.md:
                source: { type: hasMany, table: task, foreignKey: agent_id }
                template: { template: default-list, formatRow: "{{title}}" }
                omitIfEmpty: true
            combined: { outputFile: CONTEXT.md }

        """;

    public static async Task<Project> RenderedAsync(
        string moreConfig = "", Func<LatticeBuilder, LatticeBuilder>? define = null)
    {
        var project = await Project.OpenAsync(Config + moreConfig, Sql, define);
        await project.RenderAsync();
        return project;
    }

    /// <summary>Runs a pass with a cleanup, and tells how many entities it rendered.</summary>
    public static async Task<int> CountRenderedAsync(this Project project)
    {
        var counter = new EntityCounter();
        await project.Db.RenderAsync(project.Output, new RenderOptions { Cleanup = new(), Progress = counter });
        return counter.Totals.Values.Sum();
    }

    /// <summary>Waits for what a watcher is to bring about by itself.</summary>
    public static Task UntilAsync(Func<bool> condition) => UntilAsync(() => Task.FromResult(condition()));

    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        while (!await condition())
        {
            await Task.Delay(5, patience.Token);
        }
    }

    private sealed class EntityCounter : IProgress<TableProgress>
    {
        public Dictionary<string, int> Totals { get; } = [];

        public void Report(TableProgress value) => Totals[value.Table] = value.Total;
    }
}
