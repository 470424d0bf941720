using static LatticeSql.Tests.Writeback.Edits.Desk;

namespace LatticeSql.Tests.Writeback.Edits;

public sealed class ReverseSyncTests
{
    [Fact]
    public async Task A_callback_stores_an_edit_after_its_dry_run()
    {
        await using var project = await OpenAsync();
        var text = project.Edit("builds", "leads");

        var dry = await project.SyncAsync(new() { ReverseSync = ReverseSync.DryRun });
        Assert.Equal(new EditCounts(1, 2), dry.Edits);
        Assert.Equal(text, project[Ann]);
        Assert.Equal("builds", project.Stored("role"));

        Assert.Empty((await project.ReconcileAsync()).Conflicts);
        Assert.Equal("leads", project.Stored("role"));
        Assert.Contains(await project.Db.History.ListAsync(), entry => entry.Source == Ann);
        Assert.False((await project.SyncAsync()).HasNews);
    }

    [Theory]
    [InlineData("leads\nlevel=11", "level < 10", "builds")]
    [InlineData("leads\nlevel=", "No level.", "builds")]
    [InlineData("leads\nlevel=1\nRemember this.", "Not all", "leads")]
    public async Task What_a_callback_does_not_store_is_kept(string edit, string reason, string role)
    {
        await using var project = await OpenAsync();
        var text = project.Edit("builds\nlevel=1", edit);

        (await project.SyncAsync()).AssertKept(text, reason);

        Assert.Equal(role, project.Stored("role"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_edit_of_what_the_row_was_reverts_nothing(bool isRenderedBetween)
    {
        await using var project = await OpenAsync();
        var text = project[Ann].Replace("builds", "leads");
        project.Store("level = 5");
        if (isRenderedBetween)
        {
            await project.SyncAsync();
        }

        project.Write(Ann, text);

        (await project.SyncAsync()).AssertKept(text, "changed in the database too");
        Assert.Equal("builds 5", project.Stored("role || ' ' || level"));
    }

    private static async Task<Project> OpenAsync()
    {
        var project = await Project.OpenAsync("", Sql, builder => builder.Context("agent", agent => agent
            .DirectoryRoot("agents")
            .Slug("{{slug}}")
            .File("AGENT.md", Source.Self, Write)
            .ReverseSync("AGENT.md", Read)));
        await project.SyncAsync();
        return project;
    }

    private static string Write(IReadOnlyList<Row> rows) =>
        $"---\ngenerated_at: \"{DateTime.UtcNow:O}\"\n---\nrole={rows[0]["role"]}\nlevel={rows[0]["level"]}\n";

    private static IEnumerable<RowUpdate> Read(string text, Row row) =>
        from pair in text.Split('\n').Select(line => line.Split('='))
        where pair.Length == 2
        let value = pair[1].Length > 0 ? pair[1] : throw new FormatException($"No {pair[0]}.")
        select new RowUpdate("agent", row["id"]!, new Dictionary<string, object?> { [pair[0]] = value });
}
