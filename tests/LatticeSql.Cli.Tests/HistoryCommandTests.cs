namespace LatticeSql.Cli.Tests;

public class HistoryCommandTests
{
    [Fact]
    public async Task A_change_is_listed_undone_and_trimmed()
    {
        using var folder = new TempFolder();
        var config = folder.Write(
            "lattice.config.yml", $"db: {folder.Location}\n" + "entities: { t: { history: true, hidden: pin } }");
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

    [Fact]
    public async Task A_conflict_is_listed_and_settled_from_the_command_line()
    {
        const string Agent = "context/agents/builder/AGENT.md";
        using var folder = Tool.SampleFolder();
        (await Tool.RunAsync(folder, "render")).Succeeded();
        folder.Write(Agent, folder.Read(Agent).Replace("Writes and fixes the code.", "Leads."));
        (await Tool.RunAsync(folder, "render")).Succeeded();
        var id = (await Tool.RunAsync(folder, "conflicts", "--json")).Json[0].GetProperty("id").GetString()!;

        (await Tool.RunAsync(folder, "conflicts", "--settle", id, "--take", "id")).FailedWith("These are: role.");
        var rest = await Tool.RunAsync(folder, "conflicts", "--settle", id, "--take", "role", "--json");

        Assert.Equal(0, rest.Json.GetArrayLength());
        Assert.Equal("Leads.", folder.Sql("SELECT role FROM agent WHERE id = 'builder'", "team.db"));
        Assert.Contains("Leads.", folder.Read($"context/.lattice/settled/{id}"));
    }
}
