using System.Collections.Concurrent;
using System.Data;
using System.Data.Common;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Storage;

public sealed class OpeningTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private LatticeBuilder ReadOnly => _folder.Database().Options(options => options with { ReadOnly = true });

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true, "wal")]
    [InlineData(false, "delete")]
    public async Task The_file_and_its_folder_are_made_whatever_their_names(bool wal, string journal)
    {
        var path = _folder["new folder/it's;Mode=Memory#1 100% é.db"];

        await using var db = await Lattice.FromDatabase(path).Options(options => options with { Wal = wal })
            .WithTasks().OpenAsync();

        Assert.True(File.Exists(path));
        Assert.Equal(journal, await db.ScalarAsync<string>("PRAGMA journal_mode"));
    }

    [Fact]
    public async Task Databases_in_memory_are_apart()
    {
        await using var first = await InMemory.WithTasks().OpenAsync();
        await using var second = await InMemory.WithTasks().OpenAsync();

        await first.Table("task").InsertAsync(new { title = "a" });

        Assert.Equal(0, await second.Table("task").CountAsync());
    }

    [Fact]
    public async Task Opening_a_missing_database_to_read_creates_nothing()
    {
        await using var db = await ReadOnly.Database(_folder["data/app.db"]).WithTasks().OpenAsync();

        Assert.Empty(await db.Table("task").QueryAsync());
        await FailsAsync(() => db.Table("task").InsertAsync(new { title = "a" }), "read-only");
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    [Theory]
    [InlineData("journal_mode = WAL", "UPDATE t SET name = 'new é'", "new é")]
    [InlineData("journal_mode = WAL", null, "old é")]
    [InlineData("journal_mode = DELETE", null, "old é")]
    [InlineData("encoding = 'UTF-16le'", "UPDATE t SET name = 'new é'", "new é")]
    [InlineData("page_size = 512", "UPDATE t SET name = 'new é'", "new é")]
    public async Task Reading_shows_pending_migrations_and_changes_no_byte(string pragma, string? sql, string name)
    {
        _folder.Sql($"PRAGMA {pragma}; CREATE TABLE t (name TEXT); INSERT INTO t VALUES ('old é')");
        var before = File.ReadAllBytes(_folder["app.db"]);

        await using (var db = await ReadOnly.Migrations(sql is null ? [] : [new(1, sql)]).OpenAsync())
        {
            Assert.Equal(name, await db.Table("t").ListAsync("name"));
            await FailsAsync(() => db.ExecuteAsync("DELETE FROM t"), "read-only");
            await FailsAsync(() => db.QueryAsync("DELETE FROM t RETURNING name"), "read-only");
        }

        Assert.Equal(before, File.ReadAllBytes(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Fact]
    public async Task Reading_leaves_the_log_of_a_program_that_crashed()
    {
        using (new OtherProgram(_folder, "PRAGMA journal_mode = WAL; CREATE TABLE t AS SELECT 1 AS n"))
        {
            File.Copy(_folder["app.db"], _folder["crashed.db"]);
            File.Copy(_folder["app.db-wal"], _folder["crashed.db-wal"]);
        }

        var before = File.ReadAllBytes(_folder["crashed.db"]);
        await using (var db = await ReadOnly.Database(_folder["crashed.db"]).OpenAsync())
        {
            Assert.Equal(1, await db.Table("t").CountAsync());
        }

        Assert.Equal(before, File.ReadAllBytes(_folder["crashed.db"]));
    }

    [Fact]
    public async Task A_locked_database_is_read_and_a_write_waits_or_says_why_not()
    {
        await (await _folder.Database().WithTasks().OpenAsync()).DisposeAsync();
        using var other = new OtherProgram(_folder, "BEGIN IMMEDIATE");
        await using var patient = await _folder.Database().WithTasks().OpenAsync();
        await using var hasty = await _folder.Database()
            .Options(options => options with { BusyTimeout = TimeSpan.FromMilliseconds(20) }).OpenAsync();

        var error = await FailsAsync(() => hasty.ExecuteAsync("DELETE FROM task"), "app.db is locked", "busyTimeout");
        var waiting = patient.Table("task").InsertAsync(new { title = "a" });
        other.Dispose();
        await waiting;

        Assert.True(error.IsTransient);
        Assert.Equal(1, await hasty.Table("task").CountAsync());
    }

    [Fact]
    public async Task What_is_no_database_is_named_and_left_alone()
    {
        _folder.Write("app.db", "id,title\n1,not a database\n");

        await FailsAsync(() => _folder.Database().WithTasks().OpenAsync(), "app.db is not a SQLite database");
        await FailsAsync(() => Lattice.FromDatabase(_folder.Root).OpenAsync(), "Cannot open", _folder.Root);
        await FailsAsync(() => Lattice.FromDatabase(_folder["app.db/x.db"]).OpenAsync(), "Cannot create the folder");

        Assert.Equal("id,title\n1,not a database\n", _folder.Read("app.db"));
    }

    [Fact]
    public async Task A_corrupt_table_gives_one_error()
    {
        _folder.Sql("CREATE TABLE t AS SELECT 1 AS n");
        var bytes = File.ReadAllBytes(_folder["app.db"]);
        bytes.AsSpan(4096).Fill(0xff);
        File.WriteAllBytes(_folder["app.db"], bytes);
        await using var db = await _folder.Database().OpenAsync();

        var error = await FailsAsync(() => db.Table("t").QueryAsync(), "app.db is corrupt", "backup");

        Assert.False(error.IsTransient);
    }

    [Fact]
    public async Task A_full_database_refuses_the_write_and_keeps_its_rows()
    {
        await using var db = await _folder.Database().WithTasks().OpenWithAsync("PRAGMA max_page_count = 8");
        var tasks = db.Table("task");
        await tasks.InsertAsync(new { title = "before" });

        await FailsAsync(
            () => tasks.InsertManyAsync(Enumerable.Repeat(new { title = new string('x', 4000) }, 50)),
            "app.db: the disk is full");
        await tasks.InsertAsync(new { title = "after" });

        Assert.Equal("before,after", await tasks.ListAsync("title"));
    }

    [Fact]
    public async Task Disposal_lets_running_work_end_and_then_every_connection_is_closed()
    {
        ConcurrentBag<DbConnection> connections = [];
        var db = await _folder.Database().WithTasks()
            .Options(options => options with { ConfigureConnection = connections.Add }).OpenAsync();
        var tasks = db.Table("task");
        await tasks.InsertAsync(new { title = "a" });
        var stream = tasks.StreamAsync().GetAsyncEnumerator();
        await stream.MoveNextAsync();
        await db.IsDirtyAsync();
        var release = new TaskCompletionSource();
        var running = db.TransactionAsync(async () =>
        {
            await release.Task;
            await tasks.InsertAsync(new { title = "b" });
        });
        var queued = tasks.InsertAsync(new { title = "c" });

        await db.DisposeAsync();
        await db.DisposeAsync();
        release.SetResult();
        await running;
        await stream.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(() => queued);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => tasks.CountAsync());
        Assert.All(connections, connection => Assert.Equal(ConnectionState.Closed, connection.State));
        Assert.Equal([_folder["app.db"]], Directory.GetFiles(_folder.Root));
        Assert.Equal("a,b", _folder.Sql("SELECT group_concat(title) FROM task"));
    }

    [Fact]
    public async Task An_opening_that_fails_closes_its_connections()
    {
        await FailsAsync(() => _folder.Database().Migrations(new Migration(1, "nonsense")).OpenAsync());

        Assert.Equal([_folder["app.db"]], Directory.GetFiles(_folder.Root));
    }
}
