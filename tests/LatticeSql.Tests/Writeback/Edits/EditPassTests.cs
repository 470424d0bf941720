using System.Collections.Concurrent;
using static LatticeSql.Tests.Writeback.Edits.Desk;

namespace LatticeSql.Tests.Writeback.Edits;

public sealed class EditPassTests
{
    [Fact]
    public async Task Fifty_passes_after_an_edit_change_nothing()
    {
        await using var project = await SyncedAsync(more: Inbox);
        project.Edit("builds", "leads");
        await project.SyncAsync();
        var before = Stamps();

        for (var i = 0; i < 50; i++)
        {
            Assert.False((await (i % 2 == 0 ? project.SyncAsync() : project.ReconcileAsync())).HasNews);
        }

        Assert.Equal(before, Stamps());
        Assert.Equal("leads", project.Stored("role"));
        Assert.Single(await project.Db.History.ListAsync());

        List<DateTime> Stamps() => [.. project.Tree().Keys.Select(project.PathOf).Select(File.GetLastWriteTimeUtc)];
    }

    [Theory]
    [InlineData(Ann, false)]
    [InlineData("agents/ann/CONTEXT.md", true)]
    public async Task An_edit_that_is_not_read_back_is_kept(string path, bool syncs)
    {
        await using var project = await SyncedAsync();
        var text = project.Edit("builds", "leads", path);

        (await (syncs ? project.SyncAsync() : project.RenderAsync())).AssertKept(text, "not read back");

        Assert.Equal("builds", project.Stored("role"));
        await project.AssertRenderedAsync();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_dry_run_leaves_the_edit_for_a_later_pass(bool isWholePassDry)
    {
        await using var project = await SyncedAsync();
        var text = project.Edit("builds", "leads");
        project.Store("note = 'busy'");

        var result = await project.SyncAsync(
            isWholePassDry ? new() { Cleanup = new() { DryRun = true } } : new() { ReverseSync = ReverseSync.DryRun });

        Assert.Equal(new EditCounts(1, 1), result.Edits);
        Assert.Equal(text, project[Ann]);
        Assert.Equal("builds", project.Stored("role"));
        Assert.Empty((await project.ReconcileAsync()).Conflicts);
        Assert.Equal("leads busy", project.Stored("role || ' ' || note"));
    }

    [Fact]
    public async Task An_edit_to_the_slug_renames_the_folder()
    {
        await using var project = await SyncedAsync();
        project.Edit("slug: ann", "slug: anna");

        Assert.Empty((await project.SyncAsync()).Conflicts);

        Assert.True(project.Has("agents/anna/AGENT.md"));
        await project.AssertRenderedAsync();
    }

    [Fact]
    public async Task An_edit_to_a_renamed_row_is_stored_and_the_rest_kept()
    {
        await using var project = await SyncedAsync();
        var text = project.Edit("level: 1\nteam: core", "level: 5\nteam: qa");
        project.Store("slug = 'anna'");

        (await project.SyncAsync()).AssertKept(text, "not editable");

        Assert.Contains("level: 5", project["agents/anna/AGENT.md"]);
        await project.AssertRenderedAsync();
    }

    [Fact]
    public async Task An_edit_to_a_deleted_row_is_kept()
    {
        await using var project = await SyncedAsync();
        var text = project.Edit("builds", "leads");
        project.Sql("DELETE FROM agent WHERE id = 'a1'");

        (await project.SyncAsync()).AssertKept(text, "deleted");

        await project.ReconcileAsync();
        await project.AssertRenderedAsync();
    }

    [Fact]
    public async Task An_edit_from_before_the_file_was_editable_is_stored()
    {
        await using var project = await SyncedAsync("source: self");
        project.Edit("builds", "leads");
        await project.ReopenAsync(Yaml());

        Assert.Empty((await project.SyncAsync()).Conflicts);
        Assert.Equal("leads", project.Stored("role"));
    }

    [Theory]
    [InlineData("calm", "leads", 0)]
    [InlineData("busy", "builds", 1)]
    public async Task Without_the_state_the_manifest_decides(string note, string role, int conflicts)
    {
        await using var project = await SyncedAsync();
        project.Edit("builds", "leads");
        project.Store($"note = '{note}'");
        File.Delete(project.PathOf(".lattice/state.db"));

        Assert.Equal(conflicts, (await project.SyncAsync()).Conflicts.Count);

        Assert.Equal($"{role} {note}", project.Stored("role || ' ' || note"));
        await project.AssertRenderedAsync();
    }

    [Fact]
    public async Task An_edit_is_stored_once_if_the_render_after_it_fails()
    {
        await using var project = await SyncedAsync();
        project.Edit("builds", "leads");
        var failing = new RenderOptions { Progress = new Hook(() => throw new InvalidOperationException()) };
        await Assert.ThrowsAsync<InvalidOperationException>(() => project.SyncAsync(failing));
        Assert.Equal("leads", project.Stored("role"));

        Assert.Empty((await project.SyncAsync()).Conflicts);

        Assert.Single(await project.Db.History.ListAsync());
        await project.AssertRenderedAsync();
    }

    [Fact]
    public async Task An_edit_just_before_the_file_is_replaced_is_kept()
    {
        await using var project = await SyncedAsync();
        var text = project[Ann].Replace("builds", "leads");
        project.Store("note = 'busy'");

        var result = await project.SyncAsync(new() { Progress = new Hook(() => project.Write(Ann, text)) });

        result.AssertKept(text, "not read back");
    }

    [Fact]
    public async Task A_second_save_during_the_render_is_stored_by_the_next_pass()
    {
        Action? duringRender = null;
        await using var project = await Project.OpenAsync("", Sql, builder => builder.Context("agent", agent => agent
            .DirectoryRoot("agents")
            .Slug(row =>
            {
                duringRender?.Invoke();
                return (string?)row["slug"];
            })
            .File("AGENT.md", Source.Self, Template.Detail)
            .Editable("AGENT.md", "role")));
        await project.SyncAsync();
        var second = project.Edit("builds", "leads").Replace("leads", "leads well");
        duringRender = () => project.Write(Ann, second);

        Assert.Empty((await project.SyncAsync()).Conflicts);
        duringRender = null;
        Assert.Equal("leads", project.Stored("role"));

        Assert.Empty((await project.SyncAsync()).Conflicts);
        Assert.Equal("leads well", project.Stored("role"));
    }

    [Fact]
    public async Task A_file_that_is_being_saved_waits_while_its_neighbour_is_read()
    {
        await using var project = await SyncedAsync(more: Inbox);
        project.Write(Ann, "");

        var result = await project.SyncAsync(new() { Inspects = false, Touched = ["agents/ann/SESSION.md"] });

        Assert.Empty(result.Conflicts);
        Assert.Empty(project[Ann]);
    }

    [Fact]
    public async Task A_watcher_stores_an_edit_and_takes_none_of_its_own_writes_for_one()
    {
        await using var project = await SyncedAsync();
        ConcurrentQueue<RenderResult> results = [];
        await using var watcher = await project.Db.WatchAsync(project.Output, new() { OnRender = results.Enqueue });
        for (var level = 2; level < 9; level++)
        {
            project.Store($"level = {level}");
            await watcher.WhenIdleAsync();
        }

        await Team.UntilAsync(() => project[Ann].Contains("level: 8"));
        project.Edit("builds", "leads");
        await Team.UntilAsync(() => project["agents/ann/CONTEXT.md"].Contains("leads"));
        await watcher.WhenIdleAsync();

        Assert.Equal(1, results.Sum(result => result.Edits.FilesChanged));
        Assert.Empty(results.SelectMany(result => result.Conflicts));
    }

    private sealed class Hook(Action action) : IProgress<TableProgress>
    {
        public void Report(TableProgress value) => action();
    }
}
