namespace LatticeSql.Cli.Tests;

public sealed class HistoryCommandTests
{
    [Fact]
    public async Task A_change_is_listed_undone_and_trimmed()
    {
        using var folder = new TempFolder();
        var config = folder.Write("lattice.config.yml", "db: app.db\nentities: { t: { history: true, hidden: pin } }");
        folder.Sql("CREATE TABLE t (id TEXT PRIMARY KEY, v TEXT, pin TEXT); INSERT INTO t VALUES ('a', 'old', 'x')");
        await using (var db = await Lattice.FromConfig(config).OpenAsync())
        {
            await db.Table("t").UpdateAsync("a", new { v = "new", pin = "y" });
        }

        var entry = (await Tool.RunAsync(folder, "history", "t", "a", "--json")).Json[0];

        Assert.Equal(
            "id table key op source reason before after at",
            string.Join(' ', entry.EnumerateObject().Select(member => member.Name)));
        Assert.Equal("""{"id":"a","v":"old"}""", entry.GetProperty("before").GetRawText());
        Assert.Equal(["    v: new → old"], (await Tool.RunAsync(folder, "undo", "1")).Lines[1..]);
        Assert.Equal(["Forgot 2 changes."], (await Tool.RunAsync(folder, "history", "--trim", "0d")).Lines);
    }
}
