using LatticeSql.Tests.Storage;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Schema;

public class TableTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Tables_from_YAML_get_keys_defaults_and_constraints()
    {
        await using var db = await Lattice.FromYaml("""
            db: ":memory:"
            entities:
              agent:
                fields:
                  code: { type: uuid, primaryKey: true }
                  name: { type: text, required: true }
                  active: { type: boolean, default: true }
              seat:
                fields: { room: text, number: integer, holder: text }
                primaryKey: [room, number]
            """).OpenAsync();
        var seats = db.Table("seat");

        var agent = await db.Table("agent").InsertReturningAsync(new { name = "Alice" });
        Assert.Equal((4, 1L), (agent.Get<Guid>("code").Version, agent["active"]));
        await FailsAsync(() => db.Table("agent").InsertAsync(new { active = false }), "agent.name");
        Assert.Equal("a", await seats.InsertAsync(new { room = "a", number = 1 }));
        await seats.InsertAsync(new { room = "a", number = 2 });
        await seats.UpdateAsync(("a", 2), new { holder = "Bob" });
        Assert.Equal("Bob", (await seats.GetAsync(new { Number = 2, Room = "a" }))!["holder"]);
        Assert.Equal(",Bob", await seats.ListAsync("holder"));
        await FailsAsync(() => seats.InsertAsync(new { room = "a", number = 1 }), "UNIQUE");
        await FailsAsync(() => seats.DeleteAsync("a"), "(room, number)");
    }

    [Fact]
    [OnlySqlite]
    public async Task Missing_columns_are_added_and_nothing_is_dropped_or_retyped()
    {
        _folder.Sql("CREATE TABLE task (TITLE INTEGER, extra); INSERT INTO task VALUES (1, 2)");

        await using var db = await _folder.Database().WithTasks().OpenAsync();

        Assert.Equal(
            """{"TITLE":1,"extra":2,"status":"open","priority":null}""",
            $"{Assert.Single(await db.Table("task").QueryAsync())}");
        await FailsAsync(
            () => _folder.Database().Table("task", task => task.Columns("owner TEXT NOT NULL")).OpenAsync(),
            "Cannot add column 'owner' to 'task'",
            "default");
    }

    [Fact]
    [OnlySqlite]
    public async Task Columns_may_come_in_one_string_with_constraints_and_double_quoted_text()
    {
        await using var db = await InMemory.Table("t", table => table.Columns("""
            id UUID PRIMARY KEY, price DECIMAL(8, 2), -- a note, with a comma
            "check" TEXT DEFAULT "open" CHECK ("check" IN ("open", "done")), UNIQUE (price, "check")
            """)).OpenAsync();

        Assert.Equal("open", (await db.Table("t").InsertReturningAsync(new { price = 1.5m }))["check"]);
        await FailsAsync(() => db.Table("t").InsertAsync(new { price = 1.5m }), "UNIQUE");
        await FailsAsync(() => db.Table("t").InsertAsync(new { check = "lost" }), "CHECK");
        await FailsAsync(() => InMemory.Table("t", t => t.Columns("a); DROP TABLE b; --")).OpenAsync(), "no column");
    }

    [Theory]
    [InlineData("order", "select")]
    [InlineData("a \"b\"; DROP TABLE c; --", "it's \"?\" :x")]
    [InlineData("日本語 😀", "[a].b")]
    [InlineData("t", "rowid")]
    public async Task Any_name_stays_a_name(string name, string column)
    {
        var quoted = $"\"{column.Replace("\"", "\"\"")}\"";
        await using var db = await InMemory.Table(name, t => t.Columns("id TEXT PRIMARY KEY", quoted)).OpenAsync();
        var table = db.Table(name);

        var id = await table.InsertAsync(new Dictionary<string, string> { [column] = "z" });
        await table.UpsertByAsync(column, "b", new { });
        await table.UpdateAsync(id, new Dictionary<string, object?> { [column] = "y" });

        Assert.Equal("b,y", await table.ListAsync(column, Query.All.OrderBy(column)));
        Assert.Equal("b", await table.ListAsync(column, Query.All.Where(Filter.Ne(column, "y")).OrderBy(column)));
        Assert.True(await table.DeleteAsync(id));
    }

    [Fact]
    [OnlySqlite]
    public async Task Names_that_look_alike_are_kept_apart()
    {
        await using var db = await InMemory.OpenWithAsync("""
            CREATE TABLE ä (id INTEGER PRIMARY KEY, _id, é, É);
            CREATE TABLE Ä (other);
            INSERT INTO ä (id) VALUES (1);
            """);
        var table = db.Table("ä");

        Assert.Equal("2", await table.UpsertAsync(new { _id = 1, É = "upper" }));
        await db.Table("Ä").InsertAsync(new { other = 1 });

        Assert.Equal("""{"id":2,"_id":1,"é":null,"É":"upper"}""", $"{await table.GetAsync(2)}");
        await FailsAsync(() => table.InsertAsync(new Dictionary<string, int> { ["_id\0É"] = 1 }), "no column");
        await FailsAsync(() => db.Table("ä\0").CountAsync(), "no table");
    }

    [Fact]
    [OnlySqlite]
    public async Task A_table_without_rowid_is_read_in_key_order()
    {
        await using var db = await InMemory.OpenWithAsync(
            "CREATE TABLE t (a TEXT, b INTEGER, PRIMARY KEY (b, a)) WITHOUT ROWID, STRICT");

        await db.Table("t").UpsertManyAsync([new { a = "x", b = 2 }, new { a = "y", b = 1 }, new { a = "x", b = 2 }]);

        Assert.Equal("y,x", await db.Table("t").ListAsync("a"));
        await FailsAsync(() => db.Table("t").InsertAsync(new { a = "z", b = "text" }), "t.b");
    }

    [Fact]
    [OnlySqlite]
    public async Task A_row_with_a_generated_column_can_be_saved_again()
    {
        await using var db = await InMemory.OpenWithAsync(
            "CREATE TABLE t (id INTEGER PRIMARY KEY, n, twice AS (2 * n))");
        var row = await db.Table("t").InsertReturningAsync(new { n = 2 });

        await db.Table("t").UpsertAsync(row.With("n", 5));

        Assert.Equal((4L, "10"), (row["twice"], await db.Table("t").ListAsync("twice")));
    }

    [Fact]
    [OnlySqlite]
    public async Task A_view_is_read_and_through_its_triggers_written()
    {
        await using var db = await InMemory.OpenWithAsync("""
            CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT);
            CREATE VIEW plain AS SELECT * FROM t;
            CREATE VIEW v AS SELECT * FROM t;
            CREATE TRIGGER i INSTEAD OF INSERT ON v BEGIN INSERT INTO t VALUES (NEW.id, NEW.name); END;
            CREATE TRIGGER u INSTEAD OF UPDATE ON v BEGIN UPDATE t SET name = NEW.name WHERE id = OLD.id; END;
            CREATE TRIGGER d INSTEAD OF DELETE ON v BEGIN DELETE FROM t WHERE id = OLD.id; END;
            """);
        var view = db.Table("v");

        await view.InsertAsync(new { name = "a" });
        Assert.Equal("b", (await view.UpdateReturningAsync(1, new { name = "b" }))!["name"]);
        await FailsAsync(() => db.Table("plain").DeleteAsync(1), "view");
        await FailsAsync(() => db.Table("plain").InsertAsync(new { name = "c" }), "view");
        Assert.Equal((true, false), (await view.DeleteAsync(1), await view.DeleteAsync(1)));
    }

    [Fact]
    [OnlySqlite]
    public async Task A_table_without_a_key_takes_rows_but_finds_none_by_key()
    {
        await using var db = await InMemory.OpenWithAsync("CREATE VIRTUAL TABLE t USING fts5(body)");

        Assert.Equal("", await db.Table("t").InsertAsync(new { body = "a" }));

        Assert.Equal("a", await db.Table("t").ListAsync("body"));
        await FailsAsync(() => db.Table("t").GetAsync("a"), "no key", "primaryKey");
    }

    [Fact]
    public async Task Columns_that_another_program_adds_are_used_at_once()
    {
        await using var db = await _folder.Database().WithTasks().OpenAsync();
        var tasks = db.Table("task");
        var id = await tasks.InsertAsync(new { title = "a" });
        Assert.Equal((4, 1), ((await tasks.GetAsync(id))!.Count, await tasks.CountActiveAsync()));

        _folder.Sql("ALTER TABLE task ADD COLUMN deleted_at TEXT DEFAULT 'then'");
        Assert.Equal((5, 0), ((await tasks.GetAsync(id))!.Count, await tasks.CountActiveAsync()));

        _folder.Sql("ALTER TABLE task ADD COLUMN owner TEXT");
        Assert.Equal("Bob", (await tasks.UpdateReturningAsync(id, new { owner = "Bob" }))!["owner"]);
    }

    [Fact]
    public async Task What_another_program_drops_or_renames_is_followed()
    {
        _folder.Sql("CREATE TABLE t (id INTEGER PRIMARY KEY, a INT, b INT, deleted_at)");
        await using var db = await _folder.Database()
            .Options(options => options with { IgnoreUnknownColumns = true }).OpenAsync();
        var table = db.Table("t");
        await table.InsertAsync(new { a = 1, b = 1 });

        _folder.Sql("ALTER TABLE t DROP COLUMN a");
        await table.InsertAsync(new { a = 2, b = 2 });
        _folder.Sql("ALTER TABLE t DROP COLUMN deleted_at");
        Assert.Equal(2, await table.CountActiveAsync());
        _folder.Sql("ALTER TABLE t RENAME COLUMN id TO code");
        Assert.Equal("""{"code":2,"b":2}""", $"{await table.GetAsync(2)}");
        _folder.Sql("ALTER TABLE t DROP COLUMN b");
        await FailsAsync(() => table.QueryAsync(new { b = "b" }), "has no column 'b'");
        _folder.Sql("DROP TABLE t");
        await FailsAsync(() => table.QueryAsync(), "no table 't'");
    }

    [Fact]
    public async Task A_column_that_was_rolled_back_is_forgotten()
    {
        await using var db = await InMemory.WithTasks().OpenAsync();

        await Assert.ThrowsAsync<TimeoutException>(() => db.TransactionAsync(async () =>
        {
            await db.ExecuteAsync("ALTER TABLE task ADD COLUMN deleted_at TEXT");
            await db.Table("task").CountActiveAsync();
            throw new TimeoutException();
        }));

        Assert.Equal(0, await db.Table("task").CountActiveAsync());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Definitions_can_be_added_and_wrong_ones_change_nothing(bool inMemory)
    {
        await using var db = await _folder.Database(inMemory).WithTasks().OpenAsync();
        var tasks = db.Table("task");
        await tasks.InsertAsync(new { title = "a" });

        await db.DefineAsync(more => more.Table("task", task => task.Columns("owner TEXT DEFAULT 'Bob'")));
        await FailsAsync(
            () => db.DefineAsync(more => more.Table("task", task => task.Columns("lost TEXT").Hidden("ownr"))),
            "no column 'ownr'");
        await FailsAsync(() => db.TransactionAsync(() => db.DefineAsync(more => more)), "outside the transaction");
        await db.DefineAsync(more => more.Options(options => options with { BusyTimeout = TimeSpan.FromSeconds(9) }));

        Assert.Equal("Bob", Assert.Single(await tasks.QueryAsync()).Last().Value);
    }
}
