using System.Collections.Concurrent;

namespace LatticeSql.Tests.Sync;

public class WatcherTests
{
    private readonly ConcurrentQueue<Exception> _errors = new();
    private readonly ConcurrentQueue<RenderResult> _passes = new();

    // So long that only a commit's own signal can explain a pass.
    private WatchOptions Options =>
        new() { Interval = TimeSpan.FromHours(1), OnError = _errors.Enqueue, OnRender = _passes.Enqueue };

    [Theory]
    [InlineData("")]
    [InlineData("wal: false")]
    [InlineData("tracking: scan")]
    public async Task Another_programs_commit_wakes_it(string setting)
    {
        await using var project = await Project.OpenAsync(Team.Config + setting, Team.Sql);
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);
        Assert.Equal("- Fix login", project["agents/builder/TASKS.md"]);

        foreach (var title in new[] { "First", "Second", "Third" })
        {
            project.Sql($"UPDATE task SET title = '{title}' WHERE id = 1");
            await Team.UntilAsync(() => project["agents/builder/TASKS.md"] == $"- {title}");
        }

        Assert.Empty(_errors);
    }

    [Fact]
    public async Task A_write_to_a_database_in_memory_wakes_it()
    {
        using var folder = new TempFolder();
        await using var db = await Lattice.FromDatabase(":memory:")
            .Table("note", note => note.Columns("id TEXT PRIMARY KEY").File("NOTES.md"))
            .OpenAsync();
        await using var watcher = await db.WatchAsync(folder.Root, Options);

        await db.Table("note").InsertAsync(new { id = "n1" });

        await Team.UntilAsync(() => folder.Read("NOTES.md") == "- id: n1");
        Assert.Empty(_errors);
    }

    [Fact]
    public async Task A_burst_is_gathered_and_a_steady_stream_starves_no_file()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);
        await project.SkipFlushesAsync();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        var commits = 0;

        // The writes never pause, and end only once the watcher has shown several of them.
        await Task.Run(async () =>
        {
            while (_passes.Count < 5)
            {
                await project.Db.Table("task").UpdateAsync(1, new { title = $"Write {++commits}" }, patience.Token);
            }
        });
        await watcher.WhenIdleAsync();

        Assert.Equal($"- Write {commits}", project["agents/builder/TASKS.md"]);
        Assert.InRange(_passes.Count, 5, commits / 2);
    }

    [Fact]
    public async Task An_entity_that_fails_holds_back_no_other_and_is_tried_again()
    {
        var isBroken = false;
        await using var project = await Team.RenderedAsync(define: db => db.Context("agent", agent => agent.File(
            "ROLE.md",
            Source.Self,
            rows => isBroken && rows[0].Text("id") == "a2" ? throw new FormatException("no") : rows[0].Text("role"))));
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);

        isBroken = true;
        project.Sql("UPDATE agent SET role = 'rests'");
        await watcher.WhenIdleAsync();
        project.Sql("UPDATE task SET title = 'Other' WHERE id = 1");
        await watcher.WhenIdleAsync();

        Assert.Equal("Cannot render ROLE.md of agent 'a2': no", Assert.Single(_errors).Message);
        Assert.Equal(("rests", "tests"), (project["agents/writer/ROLE.md"], project["agents/tester/ROLE.md"]));

        isBroken = false;
        project.Sql("UPDATE task SET title = 'Yet another' WHERE id = 1");
        await watcher.WhenIdleAsync();
        Assert.Equal("rests", project["agents/tester/ROLE.md"]);
    }

    [Fact]
    public async Task It_outlives_a_table_that_is_gone_for_a_while()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);

        project.Sql("DROP TABLE task");
        await watcher.WhenIdleAsync();
        await watcher.WhenIdleAsync();
        Assert.Contains("no table 'task'", Assert.Single(_errors).Message);
        Assert.Equal("- Fix login", project["agents/builder/TASKS.md"]);

        project.Sql("CREATE TABLE task AS SELECT 'a1' AS agent_id, 'Back' AS title");
        await Team.UntilAsync(() => project["agents/builder/TASKS.md"] == "- Back");
    }

    [Fact]
    public async Task A_listener_that_throws_does_not_stop_it()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        var options = Options with { OnRender = _ => throw new InvalidOperationException("listener") };
        await using var watcher = await project.Db.WatchAsync(project.Output, options);

        project.Sql("UPDATE task SET title = 'Still here' WHERE id = 1");
        await watcher.WhenIdleAsync();

        Assert.Equal("- Still here", project["agents/builder/TASKS.md"]);
        Assert.Equal("listener", _errors.First().Message);
    }

    [Fact]
    public async Task A_changed_config_is_taken_over()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);

        project.Configure(Team.Config + "entities: { goal: { fields: { id: text }, outputFile: GOALS.md } }");
        await Team.UntilAsync(() => project.Has("GOALS.md"));
        project.Sql("INSERT INTO goal VALUES ('g1')");

        await Team.UntilAsync(() => project["GOALS.md"] == "- id: g1");
        Assert.Empty(_errors);
    }

    [Theory]
    [InlineData("entities: [", "lattice.config.yml:")]
    [InlineData("entities: { goal: { fields: { id: text } }, missing: { outputFile: M.md } }", "no table 'missing'")]
    [InlineData("migrations: [{ version: 1, sql: 'CREATE TABLE goal (a INT); DROP TABLE task' }]", "no table 'task'")]
    public async Task A_wrong_config_changes_nothing_and_the_old_one_goes_on(string mistake, string message)
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);

        project.Configure(Team.Config + mistake);
        await watcher.WhenIdleAsync();
        project.Sql("UPDATE task SET title = 'Old config' WHERE id = 1");
        await watcher.WhenIdleAsync();

        Assert.Contains(message, Assert.Single(_errors).Message);
        Assert.Null(project.Sql("SELECT 1 FROM sqlite_master WHERE name = 'goal'"));
        Assert.Equal("- Old config", project["agents/builder/TASKS.md"]);
    }

    [Fact]
    public async Task A_config_that_names_another_database_moves_the_watch_there()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        project.Folder.Sql(Team.Sql + "UPDATE task SET title = 'Elsewhere'", "other.db");
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);

        project.Folder.Write("lattice.config.yml", "db: other.db\n" + Team.Config);
        await Team.UntilAsync(() => project["agents/builder/TASKS.md"] == "- Elsewhere");
        project.Folder.Sql("UPDATE task SET title = 'Followed'", "other.db");

        await Team.UntilAsync(() => project["agents/builder/TASKS.md"] == "- Followed");
        Assert.Empty(_errors);
    }

    [Fact]
    public async Task An_output_folder_that_was_deleted_is_made_again()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);

        Directory.Delete(project.Output, recursive: true);
        await watcher.WhenIdleAsync();

        await project.AssertFreshAsync();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_manifest_catches_up_when_it_stops_or_has_nothing_to_do(bool stops)
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        await using var watcher = await project.Db.WatchAsync(project.Output, Options);
        project.Sql("INSERT INTO agent VALUES ('a4', 'planner', 'plans')");
        await watcher.WhenIdleAsync();

        await (stops ? watcher.DisposeAsync().AsTask() : Team.UntilAsync(IsListed));

        Assert.True(IsListed());

        bool IsListed() => Manifest.Read(project.Output)!.EntityContexts["agent"].Entities.ContainsKey("planner");
    }

    [Fact]
    public async Task A_mistake_in_the_definitions_is_thrown_before_it_starts()
    {
        await using var project = await Project.OpenAsync(Team.Config.Replace("table: task", "table: tsak"), Team.Sql);

        var error = await Assert.ThrowsAsync<ConfigException>(() => project.Db.WatchAsync(project.Output));

        Assert.Contains("Did you mean 'task'?", error.Message);
        Assert.False(project.Has(""));
    }
}
