using CsCheck;
using LatticeSql.Storage.Sqlite;
using Microsoft.Data.Sqlite;

namespace LatticeSql.Tests.Changes;

public sealed class TrackingTests
{
    private const string OwnObjects = @"SELECT count(*) FROM sqlite_master WHERE name LIKE '\_lattice%' ESCAPE '\'";

    [Fact]
    public async Task Scanning_adds_nothing_to_the_database_and_still_sees_every_change()
    {
        await using var project = await Team.RenderedAsync("tracking: scan");
        project.Sql("UPDATE task SET title = 'Scanned' WHERE id = 1");

        var result = await project.RenderAsync();

        Assert.Equal(2, result.FilesWritten.Count);
        Assert.Equal(0L, project.Sql(OwnObjects));
    }

    [Fact]
    public async Task A_database_that_cannot_be_written_is_scanned_unless_triggers_are_demanded()
    {
        await using var automatic = await Team.RenderedAsync(define: Unwritable);
        await using var demanding = await Project.OpenAsync(Team.Config + "tracking: triggers", Team.Sql, Unwritable);

        var error = await Assert.ThrowsAsync<LatticeException>(demanding.RenderAsync);

        Assert.Contains("set tracking to auto or scan", error.Message);
        Assert.Equal("- Fix login", automatic["agents/builder/TASKS.md"]);
        Assert.Equal(0L, automatic.Sql(OwnObjects));

        static LatticeBuilder Unwritable(LatticeBuilder db) => db.Options(options => options with
        {
            ConfigureConnection = connection =>
            {
                using var command = new SqliteCommand("PRAGMA query_only = ON", (SqliteConnection)connection);
                command.ExecuteNonQuery();
            },
        });
    }

    [Fact]
    public async Task Untrack_leaves_the_schema_as_it_was_and_the_next_pass_misses_nothing()
    {
        await using var project = await Team.RenderedAsync();

        Assert.Equal(11, await project.Db.UntrackAsync());
        Assert.Equal(0L, project.Sql(OwnObjects));
        Assert.Equal(0, await project.Db.UntrackAsync());

        project.Sql("UPDATE task SET title = 'Untracked' WHERE id = 1");
        await project.RenderAsync();
        Assert.Equal("- Untracked", project["agents/builder/TASKS.md"]);
    }

    [Fact]
    public async Task Two_configs_on_one_database_do_not_undo_each_others_triggers()
    {
        await using var project = await Team.RenderedAsync();
        const string ByNote = """
            db: app.db
            entityContexts:
              agent: { files: { N.md: { source: { type: hasMany, table: task, foreignKey: note } } } }
            """;
        await using var other = await Lattice.FromYaml(ByNote, project.Folder.Root).OpenAsync();
        await other.RenderAsync(project.Folder["other"]);
        await project.RenderAsync();
        var schema = project.Sql("PRAGMA schema_version");

        project.Sql("UPDATE task SET note = 'a3' WHERE id = 1");

        Assert.Single((await other.RenderAsync(project.Folder["other"])).FilesWritten);
        Assert.Equal(1, await project.CountRenderedAsync());
        Assert.Equal(schema, project.Sql("PRAGMA schema_version"));
    }

    [Fact]
    public async Task A_migration_may_drop_a_column_that_the_triggers_name()
    {
        await using var project = await Team.RenderedAsync();

        await project.Db.MigrateAsync([new(1, "DROP INDEX task_agent; ALTER TABLE task DROP COLUMN agent_id")]);

        project.Sql("INSERT INTO task (title) VALUES ('Still writable')");
        Assert.Equal("task", project.Sql("SELECT tbl FROM _lattice_changes ORDER BY seq DESC"));
    }

    [Fact]
    public async Task The_triggers_do_not_change_what_another_program_sees_of_its_write()
    {
        await using var project = await Team.RenderedAsync();

        var seen = project.Sql("REPLACE INTO task (id) VALUES (2); SELECT last_insert_rowid() || ' ' || changes()");

        Assert.Equal("2 1", seen);
    }

    [Fact]
    public async Task Check_reports_lost_triggers_and_missing_indexes_with_their_remedies()
    {
        await using var project = await Team.RenderedAsync();
        Assert.Empty((await project.Db.CheckAsync(project.Output)).Warnings);
        project.Sql("""DROP TRIGGER "_lattice_track_delete:agent"; DROP INDEX task_agent""");

        var warnings = (await project.Db.CheckAsync(project.Output)).Warnings;

        Assert.Collection(
            warnings,
            warning => Assert.Contains("triggers on 'agent' are missing", warning),
            warning => Assert.Contains("No index on task.agent_id", warning));
        project.Sql(warnings[1][warnings[1].IndexOf("CREATE", StringComparison.Ordinal)..]);
        await project.RenderAsync();
        Assert.Empty((await project.Db.CheckAsync(project.Output)).Warnings);
    }

    [Fact]
    public void Logged_values_read_back_as_they_were_stored()
    {
        using var link = new SqliteLink(":memory:", "test");
        var value = Gen.OneOf<object?>(
            Gen.Const((object?)null),
            Gen.Long.Select(number => (object?)number),
            Gen.Double[-1e30, 1e30].Select(number => (object?)number),
            Gen.String[Gen.Char["a',X NUL\né\"\\"], 0, 8].Select(text => (object?)text),
            Gen.Byte.Array[0, 4].Select(blob => (object?)blob));
        Seeded.Check(value.Array[3], 500, values =>
        {
            var logged = link.Run("SELECT quote(?) || ',' || quote(?) || ',' || quote(?)", values);
            Assert.Equal(values, SqliteLiterals.Parse((string)logged!)!);
        });
    }
}
