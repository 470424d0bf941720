using CsCheck;
using LatticeSql.Schema;
using LatticeSql.Tests.Storage;
using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Schema;

public sealed class MigrationTests : IDisposable
{
    private const string Family = """
        CREATE TABLE parent (id INTEGER PRIMARY KEY, name TEXT);
        CREATE TABLE child (parent_id INTEGER REFERENCES parent ON DELETE CASCADE);
        INSERT INTO parent VALUES (1, 'a'), (2, 'b');
        INSERT INTO child VALUES (1), (2);
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Each_runs_once_in_natural_order()
    {
        var builder = _folder.Database().WithTasks().Migrations(Adding("2026-04-01"), Adding("10"), Adding("2"));
        await (await builder.OpenAsync()).DisposeAsync();
        await using var db = await builder.OpenAsync();

        Assert.Equal(["v1.9", "v1.10"], await db.MigrateAsync([Adding("v1.10"), Adding("2"), Adding("v1.9")]));
        Assert.Equal("2,10,2026-04-01,v1.9,v1.10", await db.Table("task").ListAsync("title"));
        Assert.Matches(
            @"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$",
            await db.ScalarAsync<string>("SELECT applied_at FROM __lattice_migrations WHERE version = '2'"));
    }

    [Fact]
    public async Task One_may_hold_several_statements_and_triggers()
    {
        const string Sql = """
            -- Semicolons; in comments, text and bodies end nothing.
            CREATE TABLE log (line TEXT);
            CREATE TRIGGER noted AFTER INSERT ON task BEGIN
              INSERT INTO log VALUES ('a;');
              INSERT INTO log VALUES (CASE WHEN 1 THEN NEW.title END);
            END;
            """;
        await using var db = await InMemory.WithTasks().Migrations(new(1, "\uFEFF" + Sql), Adding("2")).OpenAsync();

        Assert.Equal("a;,2", await db.Table("log").ListAsync("line"));
    }

    [Theory]
    [InlineData("SELECT 1; DROP COLUMN", "syntax error")]
    [InlineData("COMMIT; SELECT 1", "Remove COMMIT")]
    [InlineData("ALTER TABLE task ADD COLUMN status TEXT", "not both")]
    [InlineData(" ", "no SQL")]
    public async Task One_failure_undoes_them_all_and_the_new_tables_too(string sql, string cause)
    {
        var builder = _folder.Database().WithTasks().Migrations(Adding("1"), new(2, sql));

        await FailsAsync(() => builder.OpenAsync(), "Migration '2'", cause);

        Assert.Equal(0L, _folder.Sql("SELECT count(*) FROM sqlite_master"));
    }

    [Fact]
    public async Task All_are_validated_before_any_runs()
    {
        await using var db = await InMemory
            .Options(options => options with { ValidateMigration = next => next.Sql.Contains("DROP") ? "no" : null })
            .OpenAsync();

        await FailsAsync(() => db.MigrateAsync([new(1, "nonsense"), new(2, "DROP VIEW v")]), "'2' was refused", ": no");
        await FailsAsync(() => db.MigrateAsync([new(1, "SELECT 1"), new("1", "SELECT 2")]), "Two migrations");
    }

    [Fact]
    public async Task Rebuilding_a_table_keeps_its_children_and_their_foreign_key()
    {
        await using var db = await _folder.Database().OpenWithAsync(Family);

        await FailsAsync(() => db.MigrateAsync([Rebuild("id = 1")]), "rows of 'child'", "nothing was changed");
        await FailsAsync(() => db.TransactionAsync(() => db.MigrateAsync([Rebuild("1")])), "inside a transaction");
        await db.MigrateAsync([Rebuild("1")]);
        Assert.Equal("1,2", await db.Table("child").ListAsync("parent_id"));

        await db.Table("parent").DeleteAsync(1);
        Assert.Equal("2", await db.Table("child").ListAsync("parent_id"));
    }

    [Fact]
    public async Task Foreign_keys_that_were_off_stay_off_after_a_rebuild()
    {
        await using var db = await InMemory.OpenWithAsync(Family + "PRAGMA foreign_keys = OFF");

        await db.MigrateAsync([Rebuild("1")]);

        Assert.False(await db.ScalarAsync<bool>("PRAGMA foreign_keys"));
    }

    [Fact]
    public async Task A_column_that_tracking_names_can_be_dropped()
    {
        _folder.Sql(Family + "CREATE TABLE note (parent_id INTEGER, body TEXT)");
        await using var db = await _folder.Database()
            .Context("parent", p => p.Slug("name").File("NOTES.md", Source.HasMany("note", "parent_id"), Template.List))
            .OpenAsync();
        await db.RenderAsync(_folder["context"]);

        await db.MigrateAsync([new(1, "ALTER TABLE note DROP COLUMN parent_id")]);

        await db.Table("note").InsertAsync(new { body = "a" });
        Assert.Equal(1, await db.ScalarAsync<int>("SELECT count(*) FROM _lattice_changes WHERE tbl = 'note'"));
    }

    [Theory]
    [InlineData("__lattice_migrations", "1,v2")]
    [InlineData("__lattice_migrations_v1", "v2")]
    public async Task The_numeric_ledger_of_old_latticesql_counts(string ledger, string versions)
    {
        _folder.Sql($"""
            CREATE TABLE {ledger} (version INTEGER PRIMARY KEY, applied_at TEXT NOT NULL);
            INSERT INTO {ledger} VALUES (1, '2025-01-01 00:00:00');
            """);

        await using var db = await _folder.Database().WithTasks().Migrations(Adding("1"), Adding("v2")).OpenAsync();

        Assert.Equal("v2", await db.Table("task").ListAsync("title"));
        Assert.Equal(versions, await db.Table("__lattice_migrations").ListAsync("version"));
    }

    [Fact]
    public async Task A_latticesql_workspace_opens_as_it_is()
    {
        var workspace = Repository.Shared("compat/workspace-v1");
        Directory.CreateDirectory(_folder["data"]);
        File.WriteAllBytes(_folder["data/app.db"], File.ReadAllBytes(Path.Join(workspace, "data/app.db")));
        var config = _folder.Write("lattice.config.yml", File.ReadAllText(Path.Join(workspace, "lattice.config.yml")));

        await using var db = await Lattice.FromConfig(config)
            .Migrations(new Migration(1, "ALTER TABLE task ADD COLUMN due_date TEXT")).OpenAsync();

        Assert.Equal("2026-04-01", (await db.Table("task").GetAsync("t1"))!["due_date"]);
        Assert.True(await db.Table("task").UpdateAsync("t2", new { due_date = new DateOnly(2026, 5, 1) }));
        Assert.Equal("Alice,Bob,Chloé", await db.Table("agent").ListAsync("name"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Eight_openers_at_once_all_succeed_and_each_migration_runs_once(bool wal)
    {
        var builder = Lattice.FromDatabase(_folder["data/app.db"]).Options(options => options with { Wal = wal })
            .WithTasks().Migrations(Adding("1"), Adding("2"));
        using var start = new Barrier(8);

        var seen = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Factory.StartNew(
            async () =>
            {
                start.SignalAndWait();
                await using var db = await builder.OpenAsync();
                return await db.Table("task").ListAsync("title");
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default).Unwrap()));

        Assert.All(seen, titles => Assert.Equal("1,2", titles));
    }

    [Fact]
    public void Natural_order_is_total() =>
        Seeded.Check(Gen.String[Gen.Char["0019aAb.-_"], 0, 5].Array[8], 500, versions =>
        {
            var sorted = versions.Distinct().Order(Comparer<string>.Create(NaturalOrder.Compare)).Index().ToList();

            Assert.All(sorted, left => Assert.All(sorted, right => Assert.Equal(
                left.Index.CompareTo(right.Index), Math.Sign(NaturalOrder.Compare(left.Item, right.Item)))));
        });

    [Fact]
    public void Natural_order_compares_numbers_of_any_size() =>
        Seeded.Check(Gen.Select(Gen.ULong, Gen.ULong, Gen.Int[0, 30]), 1000, drawn =>
        {
            var (left, right, width) = drawn;
            var order = NaturalOrder.Compare($"v1.{$"{left}".PadLeft(width, '0')}000-b", $"v1.{right}000-a");

            Assert.Equal(left >= right, order > 0);
        });

    private static Migration Adding(string version) =>
        new(version, $"INSERT INTO task (id, title) VALUES (hex(randomblob(8)), '{version}')");

    private static Migration Rebuild(string kept) => new(1, $"""
        CREATE TABLE new_parent (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
        INSERT INTO new_parent SELECT * FROM parent WHERE {kept};
        DROP TABLE parent;
        ALTER TABLE new_parent RENAME TO parent;
        """);
}
