using static LatticeSql.Tests.Storage.Stores;

namespace LatticeSql.Tests.History;

public sealed class UndoTests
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
        Assert.Equal(2L, (await history.UndoAsync(undo.Id)).After!["v"]);
        Assert.Equal(4, await history.TrimAsync(TimeSpan.Zero));
        project.Sql("UPDATE _lattice_formats SET version = 99 WHERE name = 'history'");
        await FailsAsync(() => history.ListAsync(), "newer Lattice");
    }

    private static Task<Project> OpenAsync() => Project.OpenAsync(
        "security: { encryptionKey: k }\nentities: { t: { history: true, hidden: [pin], encrypted: [diary] } }",
        "CREATE TABLE t (id INTEGER PRIMARY KEY, v, code TEXT UNIQUE, pin TEXT, diary TEXT)");
}
