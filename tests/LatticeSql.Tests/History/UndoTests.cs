using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.History;

public class UndoTests
{
    [Theory]
    [InlineData("1.0")]
    [InlineData("9e999")]
    [InlineData("x'00ff'")]
    [InlineData("'007' || char(1)")]
    public async Task A_value_comes_back_exactly(string literal)
    {
        await using var project = await OpenAsync();
        project.Sql($"INSERT INTO t (id, v) VALUES (1, {literal})");
        await project.Db.Table("t").DeleteAsync(1);

        await project.Db.History.UndoAsync(1);

        Assert.Equal(project.Sql($"SELECT quote({literal})"), project.Sql("SELECT quote(v) FROM t"));
    }

    [Fact]
    public async Task Changes_are_undone_newest_first_with_secrets_out_of_sight()
    {
        await using var project = await OpenAsync();
        var (table, history) = (project.Db.Table("t"), project.Db.History);
        await table.InsertAsync(new { id = 1, code = "a", pin = "secret", diary = "secret" });
        await table.LinkAsync(new { code = "a", v = 2, pin = "other", diary = "other" }, upsert: true);

        await FailsAsync(() => history.UndoAsync(1), "has changed since", "a hidden column");
        var undo = await history.UndoAsync(2);

        Assert.Equal("""{"id":1,"v":null,"code":"a","diary":"[encrypted]"}""", undo.After!.ToString());
        Assert.Equal("secret", (await table.GetAsync(1))!["diary"]);
        await FailsAsync(() => history.UndoAsync(2), "undone it already");
        Assert.Equal(2, (await history.UndoAsync(undo.Id)).After!.Get<int>("v"));
        Assert.Equal(4, await history.TrimAsync(TimeSpan.Zero));
        project.Sql("UPDATE _lattice_formats SET version = 99 WHERE name = 'history'");
        await FailsAsync(() => history.ListAsync(), "newer Lattice");
    }

    [Fact]
    public async Task Every_kind_of_write_is_recorded_unless_it_is_rolled_back()
    {
        await using var project = await OpenAsync();
        var table = project.Db.Table("t");

        await table.InsertManyAsync([new { id = 1 }, new { id = 2 }]);
        await table.UpsertAsync(new { id = 1, code = "a" });
        await table.UpsertByNaturalKeyAsync("code", "a", new { v = 1 });
        await table.EnrichByNaturalKeyAsync("code", "a", new { v = 2 });
        await table.LinkAsync(new { code = "b" });
        await table.UnlinkAsync(new { code = "b" });
        await FailsAsync(() => table.InsertManyAsync([new { id = 9 }, new { id = 1 }]));

        var entries = (await project.Db.History.ListAsync()).Reverse().Select(entry => $"{entry.Operation}{entry.Key}");
        Assert.Equal("Insert1 Insert2 Update1 Update1 Update1 Insert3 Delete3", string.Join(' ', entries));
    }

    [Fact]
    public async Task A_sync_trims_the_history_and_shows_none_of_its_values()
    {
        await using var project = await OpenAsync("""
            historyDays: 30
            entityContexts:
              t: { files: { H.md: { source: { type: sql, query: "SELECT * FROM _lattice_history" } } } }
            """);
        await project.Db.Table("t").InsertManyAsync([new { id = 1, pin = "secret" }, new { id = 2, pin = "secret" }]);
        project.Sql("UPDATE _lattice_history SET at = '2001-01-01T00:00:00.000Z' WHERE id = 1");

        await project.Db.SyncAsync(project.Output);

        Assert.Equal(2, Assert.Single(await project.Db.History.ListAsync()).Id);
        Assert.Contains("application", project["t/1/H.md"]);
        Assert.DoesNotContain("secret", project["t/1/H.md"]);
    }

    private static Task<Project> OpenAsync(string more = "") => Project.OpenAsync(
        "security: { encryptionKey: k }\n" +
        $"entities: {{ t: {{ history: true, hidden: [pin], encrypted: [diary] }} }}\n{more}",
        "CREATE TABLE t (id INTEGER PRIMARY KEY, v, code TEXT UNIQUE, pin TEXT, diary TEXT)");
}
