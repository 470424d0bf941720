using LatticeSql.Postgres.Changes;

namespace LatticeSql.Tests.Postgres;

[OnPostgres]
public sealed class ChangeTests
{
    [Fact]
    public async Task A_late_commit_is_picked_up_and_holds_back_no_other()
    {
        await using var project = await Team.RenderedAsync();
        using var slow = PostgresServer.Connect(project.Folder.Location);
        PostgresServer.Run(slow, "BEGIN; UPDATE task SET title = 'Late' WHERE id = 1");

        for (var i = 0; i < 3; i++)
        {
            project.Sql($"UPDATE task SET title = 'Early {i}' WHERE id = 2");
            Assert.Equal(1, await project.CountRenderedAsync());
            Assert.StartsWith($"- Early {i}", project["agents/tester/TASKS.md"]);
        }

        PostgresServer.Run(slow, "COMMIT");

        Assert.Equal(1, await project.CountRenderedAsync());
        Assert.Equal("- Late", project["agents/builder/TASKS.md"]);
        Assert.Equal(0, await project.CountRenderedAsync());
    }

    [Fact]
    public async Task A_transaction_that_is_open_before_the_triggers_exist_costs_only_a_scan()
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        using var slow = PostgresServer.Connect(project.Folder.Location);
        PostgresServer.Run(slow, "BEGIN; UPDATE task SET title = 'Late' WHERE id = 1");

        await project.RenderAsync();
        Assert.Equal("- Fix login", project["agents/builder/TASKS.md"]);
        PostgresServer.Run(slow, "COMMIT");
        await project.RenderAsync();

        Assert.Equal("- Late", project["agents/builder/TASKS.md"]);
        Assert.Equal(0, await project.CountRenderedAsync());
    }

    [Fact]
    public async Task Copy_and_truncate_are_seen()
    {
        await using var project = await Team.RenderedAsync();
        using var other = PostgresServer.Connect(project.Folder.Location);
        await using (var rows = await other.BeginTextImportAsync("COPY task (id, agent_id, title) FROM STDIN"))
        {
            await rows.WriteAsync("9\ta3\tCopied\n");
        }

        Assert.Equal(1, await project.CountRenderedAsync());
        Assert.Equal("- Copied", project["agents/writer/TASKS.md"]);

        project.Sql("TRUNCATE task");
        await project.ReconcileAsync();
        Assert.False(project.Has("agents/writer/TASKS.md"));
    }

    [Fact]
    public async Task A_render_starts_again_each_time_that_a_table_is_reloaded_under_it()
    {
        const int Reloads = 6;
        var (done, location) = (0, "");
        await using var project = await Project.OpenAsync(
            Team.Config,
            Team.Sql,
            builder => builder.Table("agent", agent => agent.File("A.md", Template.List, Reload)));
        location = project.Folder.Location;

        await project.RenderAsync();

        Assert.Equal($"- Load {Reloads}", project["agents/builder/TASKS.md"]);

        // Tasks are read after this file, so the render holds no lock on them yet.
        IEnumerable<Row> Reload(IEnumerable<Row> rows)
        {
            if (done < Reloads)
            {
                var insert = $"INSERT INTO task (id, agent_id, title) VALUES (1, 'a1', 'Load {++done}')";
                PostgresServer.Run(location, $"TRUNCATE task; {insert}");
            }

            return rows;
        }
    }

    [Fact]
    public async Task A_truncate_during_a_read_of_the_log_does_not_end_a_stream()
    {
        const string Waiting = """
            SELECT count(*) FROM pg_locks
            WHERE relation = '_lattice_changes'::regclass AND NOT granted
              AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
            """;
        await using var project = await Team.RenderedAsync();
        await using var stream = project.Db.ChangesAsync(["task"]).GetAsyncEnumerator();
        await stream.MoveNextAsync();
        using var other = PostgresServer.Connect(project.Folder.Location);
        project.Sql("UPDATE agent SET role = 'x'");
        PostgresServer.Run(other, "BEGIN; LOCK _lattice_changes");

        var next = stream.MoveNextAsync().AsTask();
        await Team.UntilAsync(() => project.Sql(Waiting) is 1L);
        PostgresServer.Run(other, "TRUNCATE task; COMMIT");

        Assert.True(await next.WaitAsync(TimeSpan.FromSeconds(30)));
        Assert.Equal("task", Assert.Single(stream.Current.Changes).Table);
    }

    [Fact]
    public async Task A_huge_transaction_logs_one_mark_for_the_rest()
    {
        await using var project = await Team.RenderedAsync();

        project.Sql(
            "INSERT INTO task SELECT i, CASE i WHEN 15000 THEN 'a3' END, 'Last' FROM generate_series(9, 15000) i");
        await project.RenderAsync();

        Assert.Equal("- Last", project["agents/writer/TASKS.md"]);
        Assert.Equal(Triggers.MostLogged + 1L, project.Sql("SELECT count(tbl) FROM _lattice_changes"));
    }

    [Fact]
    public async Task A_late_commit_that_was_trimmed_before_it_was_read_is_not_lost()
    {
        await using var project = await Team.RenderedAsync();
        using var slow = PostgresServer.Connect(project.Folder.Location);
        PostgresServer.Run(slow, "BEGIN; UPDATE task SET title = 'Late' WHERE id = 1");
        project.Sql($"""
            INSERT INTO _lattice_changes (tbl) SELECT 'agent' FROM generate_series(0, {PostgresChangeLog.Length})
            """);
        await project.RenderAsync();

        PostgresServer.Run(slow, "COMMIT");
        project.Sql("BEGIN ISOLATION LEVEL READ COMMITTED; SELECT _lattice_trim(); COMMIT");
        Assert.Equal(0L, project.Sql("SELECT count(*) FROM _lattice_changes WHERE tbl = 'task'"));
        await project.RenderAsync();

        Assert.Equal("- Late", project["agents/builder/TASKS.md"]);
    }

    [Theory]
    [InlineData("ALTER TABLE task DISABLE TRIGGER ALL", "ALTER TABLE task ENABLE TRIGGER ALL")]
    [InlineData("ALTER TABLE task RENAME agent_id TO who", "ALTER TABLE task RENAME who TO agent_id")]
    [InlineData("ALTER TABLE task ALTER agent_id TYPE varchar(9)", "SELECT 1")]
    [InlineData("SELECT 1", "DELETE FROM _lattice_changes")]
    [InlineData("INSERT INTO _lattice_changes (xid) VALUES ('999999999999'); ALTER TABLE task ADD n int", "SELECT 1")]
    public async Task What_disturbs_the_log_fails_no_write_and_loses_no_change(string before, string after)
    {
        await using var project = await Team.RenderedAsync();

        project.Sql(before);
        project.Sql("UPDATE task SET title = 'Unlogged' WHERE id = 1");
        project.Sql(after);
        await project.RenderAsync();
        Assert.Equal("- Unlogged", project["agents/builder/TASKS.md"]);

        project.Sql("UPDATE task SET title = 'Logged' WHERE id = 1");
        Assert.Equal(1, await project.CountRenderedAsync());
    }

    [Fact]
    public async Task A_watcher_that_hears_no_notice_polls()
    {
        await using var project = await Team.RenderedAsync();
        await using var watcher = await project.Db.WatchAsync(
            project.Output, new WatchOptions { Interval = TimeSpan.FromMilliseconds(50) });
        project.Sql("""
            DO $$ BEGIN EXECUTE (
              SELECT string_agg(replace(pg_get_functiondef(oid), 'pg_notify(', 'concat('), ';') FROM pg_proc
              WHERE proname LIKE '_lattice_track%');
            END $$;
            UPDATE task SET title = 'Unannounced' WHERE id = 1
            """);

        await Team.UntilAsync(() => project["agents/builder/TASKS.md"] == "- Unannounced");
    }

    [Fact]
    public async Task A_role_that_may_only_read_scans_and_one_that_may_only_write_rows_is_logged()
    {
        await using var owner = await Project.OpenAsync(Team.Config, Team.Sql);
        var role = $"r{Guid.NewGuid():N}";
        owner.Sql($"CREATE ROLE {role} LOGIN PASSWORD 'p'; GRANT SELECT ON agent, task TO {role}");
        var url = $"postgres://{role}:p@{owner.Folder.Location.Split('@')[1]}";
        await using var reader = await Lattice.FromConfig(owner.ConfigPath).Database(url).OpenAsync();

        await reader.RenderAsync(owner.Folder["read"]);
        Assert.Equal(DBNull.Value, owner.Sql("SELECT to_regclass('_lattice_changes')::text"));
        await owner.RenderAsync();
        owner.Sql($"GRANT UPDATE ON task TO {role}");
        await owner.RenderAsync();
        PostgresServer.Run(url, "UPDATE task SET title = 'By the role' WHERE id = 1");

        Assert.Equal(1, await owner.CountRenderedAsync());
        await reader.RenderAsync(owner.Folder["read"]);
        Assert.Equal(owner.Tree(), owner.Folder.Tree("read"));
        var refusal = await Assert.ThrowsAnyAsync<LatticeException>(() => reader.Table("task").DeleteAsync(1));
        Assert.Contains("permission denied", refusal.Message);
    }

    [Fact]
    public async Task Untrack_leaves_nothing_behind()
    {
        await using var project = await Team.RenderedAsync();

        Assert.Equal(4, await project.Db.UntrackAsync());

        Assert.Equal(0L, project.Sql("""
            SELECT (SELECT count(*) FROM pg_class WHERE relname ~ '^_lattice')
              + (SELECT count(*) FROM pg_proc WHERE proname ~ '^_lattice')
            """));
    }
}
