namespace LatticeSql.Tests.Sync;

/// <summary>
/// That a pass renders no more than it must. <see cref="HistoryTests"/> shows that it renders no less.
/// </summary>
public class IncrementalTests
{
    private const string Rows = """
        INSERT INTO team VALUES (1, 'k', 'core'), (2, 'm', 'web');
        INSERT INTO skill VALUES (1, 'sql', 1), (2, 'css', 2), (3, 'unused', NULL);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
        INSERT INTO agent (id, slug) SELECT 'a' || i, 'agent-' || i FROM n;
        UPDATE agent SET team_id = 1 WHERE id IN ('a1', 'a2');
        INSERT INTO agent_skill VALUES ('a3', 1, 1), ('a4', 2, 2);
        INSERT INTO task (id, agent_id, skill_id, title) VALUES ('t1', 'a5', 2, 'one'), ('t2', 'a6', NULL, 'two');
        """;

    [Theory]
    [InlineData("SELECT 1", 0)]
    [InlineData("UPDATE agent SET email = 'e' WHERE id = 'a9'", 1)]
    [InlineData("INSERT INTO agent (id, slug) VALUES ('new', 'new')", 1)]
    [InlineData("INSERT INTO agent (id, slug) VALUES ('new', 'Agent-7')", 2)]
    [InlineData("UPDATE task SET title = 'new' WHERE id = 't2'", 1)]
    [InlineData("UPDATE task SET agent_id = 'a7' WHERE id = 't2'", 2)]
    [InlineData("INSERT OR REPLACE INTO task (id, agent_id) VALUES ('t2', 'a8')", 2)]
    [InlineData("UPDATE skill SET name = 'new' WHERE id = 3", 0)]
    [InlineData("UPDATE skill SET name = 'new' WHERE id = 2", 3)] // A holder, a task's owner, and the link.
    [InlineData("UPDATE team SET name = 'new' WHERE id = 1", 4)] // Its own folder, two members, one skill's holder.
    [InlineData("INSERT INTO note VALUES ('core', 'hello')", 3)] // Its own folder, and both teams through dependsOn.
    [InlineData("BEGIN; DELETE FROM agent_skill; ROLLBACK", 0)]
    public async Task A_change_renders_only_the_entities_that_show_it(string change, int entities)
    {
        await using var project = await Project.OpenAsync(Histories.Config, Histories.Schema + Rows);
        await project.RenderAsync();
        await project.ReopenAsync();

        project.Sql(change);

        Assert.Equal(entities, await project.CountRenderedAsync());
        await project.AssertFreshAsync();
    }

    [Fact]
    public async Task A_pass_with_nothing_to_do_touches_no_file_of_its_own_either()
    {
        await using var project = await Team.RenderedAsync();
        var before = Times();

        var result = await project.RenderAsync();

        Assert.Empty(result.FilesWritten);
        Assert.Equal(8, result.FilesSkipped);
        Assert.Equal(before, Times());

        List<DateTime> Times() => Directory.GetFiles(project.Output, "*", SearchOption.AllDirectories)
            .Order().Select(File.GetLastWriteTimeUtc).ToList();
    }

    [Fact]
    public async Task Each_output_folder_keeps_a_cursor_of_its_own()
    {
        await using var project = await Team.RenderedAsync();
        await project.Db.RenderAsync(project.Folder["other"]);
        project.Sql("UPDATE task SET title = 'Fix logout' WHERE id = 1");
        await project.RenderAsync();

        var result = await project.Db.RenderAsync(project.Folder["other"]);

        Assert.Equal(2, result.FilesWritten.Count);
        Assert.Equal(project.Tree(), project.Folder.Tree("other"));
    }

    [Fact]
    public async Task A_changed_config_renders_everything_and_writes_only_what_differs()
    {
        await using var project = await Team.RenderedAsync();
        await project.ReopenAsync(Team.Config.Replace("{{title}}", "{{title}}!"));

        var result = await project.RenderAsync();

        Assert.Equal(4, result.FilesWritten.Count);
        Assert.Equal("- Fix login!", project["agents/builder/TASKS.md"]);
    }

    [Fact]
    public async Task Sql_that_names_no_tables_and_views_are_rendered_by_every_pass()
    {
        const string Config = """
            entities: { busy: { outputFile: BUSY.md } }
            entityContexts:
              agent:
                files: { N.md: { source: { type: sql, query: "SELECT count(*) AS n FROM task WHERE agent_id = :id" } } }
            """;
        await using var project = await Project.OpenAsync(
            Config, Team.Sql + "CREATE VIEW busy AS SELECT DISTINCT agent_id FROM task ORDER BY 1");
        await project.RenderAsync();

        project.Sql("DELETE FROM task WHERE agent_id = 'a2'");
        await project.RenderAsync();

        Assert.Equal("- n: 0", project["agent/a2/N.md"]);
        Assert.Equal("- agent_id: a1", project["BUSY.md"]);
    }

    [Fact]
    [OnlySqlite]
    public async Task A_large_bulk_insert_marks_its_table_once()
    {
        await using var project = await Team.RenderedAsync();
        var tasks = Enumerable.Range(0, 15_000)
            .Select(i => new { agent_id = i < 14_999 ? "nobody" : "a3", title = "Bulk" });

        await project.Db.Table("task").InsertManyAsync(tasks);
        await project.Db.Table("agent").UpdateAsync("a1", new { role = "leads" });

        Assert.InRange((long)project.Sql("SELECT count(*) FROM _lattice_changes")!, 1, 10_010);
        Assert.Equal("agent", project.Sql("SELECT tbl FROM _lattice_changes ORDER BY seq DESC"));
        await project.RenderAsync();
        Assert.Equal("- Bulk", project["agents/writer/TASKS.md"]);
    }

    [Fact]
    [OnlySqlite]
    public async Task A_bulk_insert_leaves_the_users_own_triggers_on()
    {
        await using var project = await Team.RenderedAsync();
        project.Sql(
            "CREATE TABLE seen (id); CREATE TRIGGER mine AFTER INSERT ON task BEGIN INSERT INTO seen VALUES (1); END");

        await project.Db.Table("task").InsertManyAsync(Enumerable.Repeat(new { title = "Bulk" }, 10_500));

        Assert.Equal(10_500L, project.Sql("SELECT count(*) FROM seen"));
    }

    [Fact]
    [OnlySqlite]
    public async Task Many_batches_give_the_same_tree_whole_or_in_parts()
    {
        await using var project = await Team.RenderedAsync();
        project.Sql("""
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1100)
            INSERT INTO agent SELECT 'k' || i, 'name-' || (i % 1000), 'x' FROM n;
            INSERT INTO task (agent_id, title) SELECT id, slug FROM agent WHERE rowid % 100 = 0
            """);

        Assert.Equal(1100, await project.CountRenderedAsync());
        await project.AssertFreshAsync();
    }

    [Fact]
    [OnlySqlite]
    public async Task IsDirty_follows_the_commits_of_any_program_and_the_marks()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        Assert.True(await project.Db.IsDirtyAsync());
        Func<Task>[] causes =
        [
            () => project.Db.Table("task").UpdateAsync(1, new { title = "Ours" }),
            () => Task.FromResult(project.Sql("UPDATE task SET title = 'Theirs'")),
            () => Task.Run(() => project.Db.MarkDirty("task")),
        ];
        foreach (var cause in causes)
        {
            await project.RenderAsync();
            Assert.False(await project.Db.IsDirtyAsync());
            await cause();
            Assert.True(await project.Db.IsDirtyAsync());
        }
    }

    [Theory]
    [InlineData("task", "rain")]
    [InlineData(null, "rain")]
    [InlineData("unrelated", "sun")]
    public async Task MarkDirty_renders_again_what_shows_a_table(string? table, string shown)
    {
        var weather = "sun";
        await using var project = await Team.RenderedAsync(
            define: db => db.Table("task", task => task.File("WEATHER.md", _ => weather)));

        weather = "rain";
        project.Db.MarkDirty(table);
        await project.RenderAsync();

        Assert.Equal(shown, project["WEATHER.md"]);
    }
}
