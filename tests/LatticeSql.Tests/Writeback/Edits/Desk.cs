namespace LatticeSql.Tests.Writeback.Edits;

/// <summary>Two agents whose files can be edited, and the steps that the tests of edits share.</summary>
internal static class Desk
{
    public const string Ann = "agents/ann/AGENT.md";
    public const string Bob = "agents/bob/AGENT.md";

    public const string Sql = """
        CREATE TABLE agent (
          id TEXT PRIMARY KEY, slug TEXT, role TEXT, level INTEGER CHECK (level < 10), team TEXT, note TEXT);
        INSERT INTO agent VALUES ('a1', 'ann', 'builds', 1, 'core', 'calm'), ('a2', 'bob', 'tests', 2, 'qa', NULL);
        """;

    public const string Editable = "source: self, editable: [slug, role, level, note]";

    public const string Inbox = """
        writeback:
          - { files: "agents/*/SESSION.md", allow: { agent: { ops: [update] } } }
        """;

    public static string Yaml(string file = Editable, string more = "") => $$$"""
        entityContexts:
          agent:
            slug: "{{slug}}"
            directoryRoot: agents
            files:
              AGENT.md: { {{{file}}} }
            combined: { outputFile: CONTEXT.md }
        {{{more}}}
        """;

    public static async Task<Project> SyncedAsync(string file = Editable, string more = "")
    {
        var project = await Project.OpenAsync(Yaml(file, more), Sql);
        await project.SyncAsync();
        return project;
    }

    public static Task<RenderResult> SyncAsync(this Project project, RenderOptions? options = null) =>
        project.Db.SyncAsync(project.Output, options);

    public static string PathOf(this Project project, string path) => Path.Join(project.Output, path);

    /// <returns>The text that was saved.</returns>
    public static string Edit(this Project project, string from, string to, string path = Ann)
    {
        Assert.Contains(from, project[path]);
        var text = project[path].Replace(from, to);
        project.Write(path, text);
        return text;
    }

    /// <summary>A column of the first agent.</summary>
    public static object? Stored(this Project project, string column) =>
        project.Sql($"SELECT {column} FROM agent WHERE id = 'a1'");

    public static void Store(this Project project, string assignment) =>
        project.Sql($"UPDATE agent SET {assignment} WHERE id = 'a1'");

    public static void AssertKept(this RenderResult result, string text, string reason)
    {
        var conflict = Assert.Single(result.Conflicts);
        Assert.Contains(reason, conflict.Reason);
        Assert.Equal(text, File.ReadAllText(conflict.Copy));
    }

    /// <summary>Asserts that, conflicts aside, the tree is what a first render gives.</summary>
    public static Task AssertRenderedAsync(this Project project)
    {
        foreach (var kept in new[] { ".lattice/conflicts", ".lattice/reasons" }.Where(project.Has))
        {
            Directory.Delete(project.PathOf(kept), recursive: true);
        }

        return project.AssertFreshAsync();
    }
}
