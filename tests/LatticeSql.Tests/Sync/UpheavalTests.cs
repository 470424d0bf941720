using LatticeSql.Storage.Sqlite;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Tests.Sync;

/// <summary>What happens to a database or an output folder that the change log does not tell.</summary>
public sealed class UpheavalTests
{
    [Theory]
    [InlineData("""
        CREATE TABLE new_task (id INTEGER PRIMARY KEY, agent_id TEXT, title TEXT);
        INSERT INTO new_task SELECT id, agent_id, upper(title) FROM task;
        DROP TABLE task; ALTER TABLE new_task RENAME TO task
        """)]
    [InlineData("""
        ALTER TABLE task RENAME TO old_task; CREATE TABLE task (id INTEGER PRIMARY KEY, agent_id TEXT, title TEXT);
        INSERT INTO task SELECT id, agent_id, upper(title) FROM old_task
        """)]
    [InlineData("ALTER TABLE agent ADD COLUMN mood TEXT DEFAULT 'calm'")]
    [InlineData("ALTER TABLE agent DROP COLUMN role; ALTER TABLE task DROP COLUMN note")]
    [InlineData("ALTER TABLE agent RENAME COLUMN role TO job")]
    [InlineData("CREATE UNIQUE INDEX one ON task (title); REPLACE INTO task VALUES (7, 'a3', 'Fix login', NULL)")]
    [InlineData("DELETE FROM task")]
    [InlineData("DELETE FROM task WHERE id = 2; VACUUM")]
    [InlineData("""DROP TRIGGER "_lattice_track_update:task"; UPDATE task SET title = 'Unseen'""")]
    [InlineData("UPDATE task SET title = 'Unseen'; DELETE FROM _lattice_changes")]
    [InlineData("UPDATE task SET title = 'Unseen'; DROP TABLE _lattice_changes")]
    [InlineData("UPDATE task SET title = 'Unseen'; DELETE FROM _lattice_tracked")]
    [InlineData("UPDATE task SET title = 'Unseen'; UPDATE _lattice_changes SET before = 'garbled', after = ''''")]
    public async Task The_tree_follows_and_tracking_goes_on(string upheaval)
    {
        await using var project = await Team.RenderedAsync();

        project.Sql(upheaval);
        await project.ReconcileAsync();
        await project.AssertFreshAsync();

        project.Sql("INSERT INTO task (agent_id, title) VALUES ('a3', 'Afterwards')");
        Assert.Equal(1, await project.CountRenderedAsync());
        Assert.EndsWith("- Afterwards", project["agents/writer/CONTEXT.md"]);
    }

    [Fact]
    public async Task Triggers_that_were_dropped_and_put_back_are_not_trusted_for_the_time_between()
    {
        await using var project = await Team.RenderedAsync();
        var trigger = project.Sql("SELECT sql FROM sqlite_master WHERE name = '_lattice_track_update:task'");

        project.Sql($"""DROP TRIGGER "_lattice_track_update:task"; UPDATE task SET title = 'Unseen'; {trigger}""");
        await project.RenderAsync();

        Assert.Equal("- Unseen", project["agents/builder/TASKS.md"]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5)]
    public async Task A_restored_backup_is_noticed_however_far_its_log_has_grown_since(int laterWrites)
    {
        await using var project = await Team.RenderedAsync();
        Copy("app.db", "backup.db");
        project.Sql("UPDATE task SET title = 'Lost' WHERE id = 1");
        await project.RenderAsync();

        Copy("backup.db", "app.db");
        for (var i = 0; i < laterWrites; i++)
        {
            project.Sql($"UPDATE task SET title = 'Fork {i}' WHERE id = 2");
        }

        await project.RenderAsync();

        Assert.Equal("- Fix login", project["agents/builder/TASKS.md"]);
        await project.AssertFreshAsync();

        void Copy(string from, string to)
        {
            using var source = new SqliteConnection($"Data Source={project.Folder[from]};Pooling=False");
            using var target = new SqliteConnection($"Data Source={project.Folder[to]};Pooling=False");
            source.Open();
            source.BackupDatabase(target);
        }
    }

    [Fact]
    public async Task A_database_file_that_was_replaced_is_opened_anew()
    {
        await using var project = await Team.RenderedAsync("wal: false");
        File.Copy(project.Folder["app.db"], project.Folder["copy.db"]);
        project.Folder.Sql("UPDATE task SET title = 'From the copy' WHERE id = 1", "copy.db");

        File.Move(project.Folder["copy.db"], project.Folder["app.db"], overwrite: true);
        await project.RenderAsync();

        Assert.Equal("- From the copy", project["agents/builder/TASKS.md"]);
    }

    [Fact]
    public async Task A_reader_that_fell_off_the_log_renders_everything()
    {
        await using var project = await Team.RenderedAsync();

        project.Sql($"""
            UPDATE task SET title = 'Long ago' WHERE id = 1;
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {SqliteChangeLog.Length + 3000})
            INSERT INTO task (agent_id) SELECT 'nobody' FROM n
            """);
        await project.RenderAsync();

        Assert.InRange((long)project.Sql("SELECT count(*) FROM _lattice_changes")!, 1, SqliteChangeLog.Length + 1024);
        Assert.Equal("- Long ago", project["agents/builder/TASKS.md"]);
    }

    [Theory]
    [InlineData("deleted")]
    [InlineData("emptied")]
    [InlineData("overwritten")]
    [InlineData("cut short")]
    [InlineData("garbled inside")]
    [InlineData("without a table")]
    [InlineData("with broken records")]
    public async Task A_lost_state_costs_a_full_pass_and_nothing_else(string damage)
    {
        await using var project = await Team.RenderedAsync();
        var path = project.Folder["context/.lattice/state.db"];
        var bytes = await File.ReadAllBytesAsync(path);
        Action harm = damage switch
        {
            "deleted" => () => File.Delete(path),
            "emptied" => () => File.WriteAllBytes(path, []),
            "overwritten" => () => File.WriteAllText(path, new string('x', 5000)),
            "cut short" => () => File.WriteAllBytes(path, bytes[..5000]),
            "garbled inside" =>
                () => File.WriteAllBytes(path, [.. bytes[..8192], .. bytes[8192..].Select(_ => (byte)7)]),
            "without a table" => () => project.Folder.Sql("DROP TABLE unit", "context/.lattice/state.db"),
            _ => () => project.Folder.Sql("UPDATE unit SET files = x'00'", "context/.lattice/state.db"),
        };
        harm();
        project.Sql("UPDATE task SET title = 'Fix logout' WHERE id = 1; DELETE FROM agent WHERE id = 'a3'");

        var preview = await project.ReconcileAsync(new() { DryRun = true });
        var result = await project.ReconcileAsync();

        Assert.Equal(["agents/builder/CONTEXT.md", "agents/builder/TASKS.md"], project.Relative(result.FilesWritten));
        Assert.Equal(result.FilesWritten, preview.FilesWritten);
        Assert.Empty(result.Conflicts);
        await project.AssertFreshAsync();
    }

    [Theory]
    [InlineData("PRAGMA user_version = 2", "context/.lattice/state.db")]
    [InlineData("UPDATE _lattice_formats SET version = 2", "app.db")]
    public async Task A_newer_format_is_refused(string change, string database)
    {
        await using var project = await Team.RenderedAsync();
        project.Folder.Sql(change, database);

        var error = await Assert.ThrowsAsync<LatticeException>(project.RenderAsync);

        Assert.Contains("format 2 is from a newer Lattice", error.Message);
    }

    [Fact]
    public async Task A_deleted_file_or_folder_comes_back()
    {
        await using var project = await Team.RenderedAsync();
        File.Delete(project.Folder["context/agents/builder/TASKS.md"]);
        Directory.Delete(project.Folder["context/agents/writer"], recursive: true);

        var result = await project.RenderAsync();

        Assert.Equal(3, result.FilesWritten.Count);
        await project.AssertFreshAsync();
    }

    [Fact]
    public async Task Passes_on_one_folder_take_turns()
    {
        await using var project = await Team.RenderedAsync();
        await using var other = await Lattice.FromConfig(project.ConfigPath).OpenAsync();

        var results = await Task.WhenAll(Enumerable.Range(0, 12).Select(async i =>
        {
            var db = i % 2 == 0 ? project.Db : other;
            await db.Table("agent").UpdateAsync("a1", new { slug = $"builder-{i}" });
            return await db.ReconcileAsync(project.Output);
        }));

        Assert.All(results, result => Assert.Empty(result.Conflicts));
        await project.AssertFreshAsync();
    }
}
