namespace LatticeSql.Tests.Support;

/// <summary>The <see cref="Team"/>'s workspace with writeback, and entries for its agents to write.</summary>
internal static class Sessions
{
    public const string Builder = "agents/builder/SESSION.md";

    public const string Sql = Team.Sql + """
        CREATE TABLE note (id INTEGER PRIMARY KEY, agent_id TEXT, type TEXT, timestamp TEXT, body TEXT, tags TEXT);
        """;

    public const string Config = Team.Config + """
        writeback:
          - files: agents/*/SESSION.md
            log: { table: note, own: agent_id }
            allow:
              task: { columns: [title, note], own: agent_id }
              agent: { ops: [update], columns: [slug, role], own: id }

        """;

    public static string Write(string headers, string fields) =>
        $"---\ntype: write\ntimestamp: 2030-01-31T09:30:00Z\n{headers}\n---\n{fields}\n===\n";

    public static string Create(string title) => Write("op: create\ntable: task", $"title: {title}");

    public static string Note(string body) => $"---\ntype: event\ntimestamp: 2030-01-31T09:30:00Z\n---\n{body}\n===\n";

    public static async Task<Project> SyncedAsync(string sql = "", Func<LatticeBuilder, LatticeBuilder>? define = null)
    {
        var project = await Project.OpenAsync(Config, Sql + sql, define);
        await project.SyncAsync();
        return project;
    }

    public static Task<RenderResult> SyncAsync(this Project project) =>
        project.Db.SyncAsync(project.Output, new RenderOptions { Cleanup = new() });

    /// <summary>Appends to a file, and tells what the sync that follows made of it.</summary>
    public static async Task<EntryCounts> SubmitAsync(this Project project, string text, string path = Builder)
    {
        project.Append(text, path);
        return (await project.SyncAsync()).Entries;
    }

    public static void Append(this Project project, string text, string path = Builder)
    {
        var fullPath = Path.Join(project.Output, path);
        Directory.CreateDirectory(Path.GetDirectoryName(fullPath)!);
        File.AppendAllText(fullPath, text);
    }

    /// <summary>The titles of the tasks that agents have added, in order.</summary>
    public static string NewTasks(this Project project) =>
        project.Sql("SELECT group_concat(title, '|') FROM (SELECT title FROM task WHERE id > 3 ORDER BY id)") as string
            ?? "";
}
