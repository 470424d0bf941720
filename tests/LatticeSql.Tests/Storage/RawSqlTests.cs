using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.Storage;

public class RawSqlTests
{
    [Fact]
    [OnlySqlite]
    public async Task Parameters_are_a_value_a_list_or_names()
    {
        await using var db = await InMemory.OpenAsync();

        Assert.Equal(["it's"], await db.QueryAsync<string>("SELECT ?", "it's"));
        Assert.Equal([(1, "b")], await db.QueryAsync<(int, string)>("SELECT ?, ?", new object[] { 1, "b" }));
        Assert.Equal([5], await db.QueryAsync<int>("SELECT :a + @b_c + :a", new { a = 1, BC = 3 }));
        Assert.Equal([null], await db.QueryAsync<int?>("SELECT :a", new Dictionary<string, object?> { ["a"] = null }));
    }

    [Fact]
    [OnlySqlite]
    public async Task A_script_counts_the_rows_of_all_its_statements()
    {
        await using var db = await InMemory.OpenAsync();

        var changed = await db.ExecuteAsync(
            "CREATE TABLE t (n); INSERT INTO t VALUES (?), (?); CREATE INDEX i ON t (n); UPDATE t SET n = ?; -- end",
            new[] { 1, 2, 3 });

        Assert.Equal(4, changed);
        Assert.Equal("3,3", await db.Table("t").ListAsync("n"));
    }

    [Fact]
    public async Task A_query_may_write_and_return_rows()
    {
        using var folder = new TempFolder();
        await using var db = await folder.Database().OpenWithAsync("CREATE TABLE t (id INTEGER PRIMARY KEY)");

        Assert.Equal(1, await db.ScalarAsync<int>("INSERT INTO t DEFAULT VALUES RETURNING id"));
        Assert.Equal(1L, folder.Sql("SELECT count(*) FROM t"));
    }

    [Fact]
    public async Task Mistakes_are_named()
    {
        await using var db = await InMemory.OpenAsync();

        await FailsAsync(() => db.QueryAsync("SELEC 1"), "SELEC", "syntax error");
        await FailsAsync(() => db.QueryAsync("SELECT 1; SELECT 2"), "exactly one");
        await FailsAsync(() => db.QueryAsync("SELECT ?, ?", 1), "2 parameters", "1 values");
        await FailsAsync(() => db.QueryAsync("SELECT :name", new { nane = 1 }), ":name has no value");
        await FailsAsync(() => db.QueryAsync("SELECT ?", double.NaN), "NaN");
        await FailsAsync(() => db.ExecuteAsync("/* go */ begin"), "TransactionAsync");
        await FailsAsync(() => db.ExecuteAsync("SELECT 1;\0SELECT 2"), "NUL");
    }

    [Fact]
    [OnlySqlite]
    public async Task Functions_reach_every_connection()
    {
        using var folder = new TempFolder();
        await using var db = await folder.Database()
            .Options(options => options with
            {
                ConfigureConnection = connection =>
                    ((Microsoft.Data.Sqlite.SqliteConnection)connection).CreateFunction("twice", (long n) => 2 * n),
            })
            .OpenWithAsync("CREATE TABLE t AS SELECT twice(2) AS n");

        Assert.Equal(8, await db.ScalarAsync<int>("SELECT twice(n) FROM t"));
    }

    [Fact]
    public async Task More_statements_than_are_kept_prepared_still_run()
    {
        await using var db = await InMemory.OpenAsync();

        for (var i = 0; i < 600; i++)
        {
            Assert.Equal(i % 300, await db.ScalarAsync<int>($"SELECT {i % 300}"));
        }
    }
}
