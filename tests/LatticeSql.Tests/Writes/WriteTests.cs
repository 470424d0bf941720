using System.Text.Json;
using LatticeSql.Tests.Storage;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Writes;

public class WriteTests
{
    [Fact]
    public async Task A_row_is_inserted_updated_and_deleted()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();
        var tasks = db.Table("task");

        var id = await tasks.InsertAsync(new { title = "Write docs", priority = true });
        var updated = await tasks.UpdateReturningAsync(id, new { id = "t1", status = "done" });

        Assert.Equal(4, Guid.Parse(id).Version);
        Assert.Equal("""{"id":"t1","title":"Write docs","status":"done","priority":1}""", $"{updated}");
        Assert.Equal((true, false), (await tasks.UpdateAsync("t1", new { }), await tasks.UpdateAsync(id, new { })));
        Assert.Equal((true, false), (await tasks.DeleteAsync("t1"), await tasks.DeleteAsync("t1")));
        Assert.Null(await tasks.UpdateReturningAsync("t1", new { status = "open" }));
        Assert.Null(await tasks.GetAsync("t1"));
    }

    [Theory]
    [InlineData("id INTEGER PRIMARY KEY", "1")]
    [InlineData("id TEXT PRIMARY KEY DEFAULT 'made'", "made")]
    public async Task A_key_that_the_database_makes_is_returned(string column, string key)
    {
        await using var db = await InMemory.OpenWithAsync($"CREATE TABLE t ({column})");

        Assert.Equal(key, await db.Table("t").InsertAsync(new { id = (string?)null }));
        Assert.NotNull(await db.Table("t").GetAsync(key));
    }

    [Fact]
    [OnlySqlite]
    public async Task The_key_returned_is_never_that_of_another_row()
    {
        await using var db = await InMemory.OpenWithAsync("""
            CREATE TABLE t (id INTEGER PRIMARY KEY, n UNIQUE ON CONFLICT IGNORE);
            CREATE TABLE log (id INTEGER PRIMARY KEY);
            CREATE TRIGGER logged AFTER INSERT ON t BEGIN INSERT INTO log VALUES (NEW.id + 100); END;
            """);

        Assert.Equal("1", await db.Table("t").InsertAsync(new { n = 7 }));
        Assert.Equal("", await db.Table("t").InsertAsync(new { n = 7 }));
        await FailsAsync(() => db.Table("t").InsertReturningAsync(new { n = 7 }), "left the row out");
    }

    [Theory]
    [InlineData("TEXT PRIMARY KEY")]
    [InlineData("INT PRIMARY KEY")]
    [InlineData("INTEGER PRIMARY KEY DESC")]
    [OnlySqlite]
    public async Task No_row_is_left_without_its_key(string key)
    {
        await using var db = await InMemory.OpenWithAsync($"CREATE TABLE t (code {key}, n)");
        var table = db.Table("t");
        await table.InsertAsync(new { code = "a" });

        await FailsAsync(() => table.InsertAsync(new { n = 1 }), "key column 'code'");
        await FailsAsync(() => table.UpdateAsync("a", new { code = (string?)null }), "cannot become null");

        Assert.Equal("a", await table.ListAsync("code"));
    }

    [Fact]
    public async Task An_upsert_sets_only_the_given_columns()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();
        var tasks = db.Table("task");

        await tasks.UpsertAsync(new { id = "a", title = "Same", priority = 1 });
        await tasks.UpsertAsync(new { id = "b", title = "Same" });
        await tasks.UpsertAsync(new { id = "a", status = "done" });
        Assert.Equal("a", await tasks.UpsertByAsync("title", "Same", new { id = "ignored", priority = 2 }));
        Assert.Equal("c", await tasks.UpsertByAsync("title", "Other", new { id = "c" }));

        Assert.Equal("""{"id":"a","title":"Same","status":"done","priority":2}""", $"{await tasks.GetAsync("a")}");
        Assert.Equal(("2,,", "Same,Same,Other"), (await tasks.ListAsync("priority"), await tasks.ListAsync("title")));
    }

    [Fact]
    public async Task An_unknown_column_is_an_error_unless_it_is_to_be_ignored()
    {
        await using var strict = await InMemory.WithTasks().OpenAsync();
        await using var lax = await InMemory.WithTasks()
            .Options(options => options with { IgnoreUnknownColumns = true }).OpenAsync();
        var values = new { title = "a", staus = "done" };

        await FailsAsync(() => strict.Table("task").InsertAsync(values), "no column 'staus'", "'status'");
        await FailsAsync(() => strict.Table("task").InsertAsync(new { title = "a", Title = "b" }), "twice");
        await lax.Table("task").InsertAsync(values);
        await FailsAsync(() => lax.Table("task").UnlinkAsync(values), "no column 'staus'");

        Assert.Equal("open", await lax.Table("task").ListAsync("status"));
    }

    [Fact]
    public async Task A_JSON_object_is_a_row()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();

        var row = await db.Table("task").InsertReturningAsync(
            JsonElement.Parse("""{"id":"a","title":[1],"status":null,"priority":9007199254740993}"""));

        Assert.Equal("""{"id":"a","title":"[1]","status":null,"priority":9007199254740993}""", $"{row}");
    }

    [Fact]
    public async Task A_bulk_write_is_all_or_nothing_and_names_the_row_that_failed()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();
        var tasks = db.Table("task");

        await FailsAsync(
            () => tasks.InsertManyAsync([new { title = "a" }, new { status = "" }]), "Row 2", "task.title");
        Assert.Equal(2, await tasks.InsertManyAsync([new { title = "b" }, new { title = "c", priority = 1 }]));
        Assert.Equal(2, await tasks.UpsertManyAsync(tasks.StreamAsync().Select(row => row.With("priority", 3))));

        Assert.Equal("b,c", await tasks.ListAsync("title", Query.All.Where(new { priority = 3 }).OrderBy("title")));
    }

    [Fact]
    public async Task A_large_insert_marks_its_table_once_and_later_writes_are_logged_again()
    {
        using var folder = new TempFolder();
        await using var db = await folder.Database()
            .Table("t", table => table.Columns("id INTEGER PRIMARY KEY").File("T.md")).OpenAsync();
        await db.RenderAsync(folder["context"]);
        const string Logged = "SELECT count(*) FROM _lattice_changes WHERE tbl = 't'";

        await db.Table("t").InsertManyAsync(Enumerable.Range(1, 11_000).Select(id => new { id }));
        var afterBulk = await db.ScalarAsync<int>(Logged);
        await db.Table("t").DeleteAsync(1);

        Assert.InRange(afterBulk, 1, 10_000);
        Assert.Equal(afterBulk + 1, await db.ScalarAsync<int>(Logged));
    }

    [Fact]
    public async Task The_tables_of_Lattice_are_not_written()
    {
        await using var db = await InMemory.Migrations(new Migration(1, "SELECT 1")).OpenAsync();

        await FailsAsync(() => db.Table("__LATTICE_migrations").DeleteAsync("1"), "own tables");
    }

    [Theory]
    [InlineData(true, "a\tb\r\n<script>../'", "abc")]
    [InlineData(false, "a\0\tb\u001b\r\n\u007f<script>../'", "\0abc😀d")]
    [OnlySqlite]
    public async Task The_sanitizer_drops_control_characters_and_cuts_long_text(bool isOn, string title, string status)
    {
        await using var db = await InMemory.WithTasks()
            .Options(options => options with
            {
                Sanitize = isOn,
                FieldLimits = new Dictionary<string, int> { ["status"] = 4 },
            })
            .OpenAsync();

        var row = await db.Table("task").InsertReturningAsync(
            new { title = "a\0\tb\u001b\r\n\u007f<script>../'", status = "\0abc😀d" });

        Assert.Equal((title, status), (row.Text("title"), row.Text("status")));
    }
}
