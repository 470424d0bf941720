namespace LatticeSql.Tests.Output;

public sealed class CleanupTests
{
    private const string Departures = "DELETE FROM agent WHERE id = 'a3'; DELETE FROM task WHERE agent_id = 'a1'";

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public async Task What_a_render_leaves_a_later_cleanup_removes_as_asked(bool folders, bool files)
    {
        await using var project = await Team.RenderedAsync();
        project.Sql(Departures);
        Assert.Empty((await project.RenderAsync()).Cleanup.FilesRemoved);

        await project.ReconcileAsync(new() { RemoveOrphanedDirectories = folders, RemoveOrphanedFiles = files });

        Assert.Equal((folders, files), (!project.Has("agents/writer"), !project.Has("agents/builder/TASKS.md")));
        await project.ReconcileAsync();
        await project.AssertFreshAsync();
    }

    [Theory]
    [InlineData("SESSION.md")]
    [InlineData("notes/mine.txt")]
    [InlineData("AGENT.md")]
    public async Task What_somebody_else_wrote_stays_with_one_warning(string name)
    {
        await using var project = await Team.RenderedAsync();
        project.Write($"agents/writer/{name}", "mine");
        project.Sql(Departures);

        var result = await project.ReconcileAsync();

        Assert.Equal([name], project.Folder.Tree("context/agents/writer").Keys);
        Assert.Contains(name.Split('/')[0], Assert.Single(result.Cleanup.Warnings));
        Assert.Empty((await project.ReconcileAsync()).Cleanup.Warnings);
    }

    [Fact]
    public async Task A_dry_run_changes_nothing_and_predicts_the_real_one()
    {
        await using var project = await Team.RenderedAsync();
        project.Write("agents/tester/SESSION.md", "mine");
        project.Sql($"{Departures}; UPDATE agent SET slug = 'qa' WHERE id = 'a2'");
        var options = new CleanupOptions { ProtectedFiles = ["CONTEXT.md"] };
        var (tree, own) = (project.Tree(), project.Folder.Tree("context/.lattice"));

        var dry = await project.ReconcileAsync(options with { DryRun = true });

        TempFolder.AssertSameTree(tree, project.Tree());
        Assert.Equal(own, project.Folder.Tree("context/.lattice"));
        Assert.Equal(Summary(await project.ReconcileAsync(options)), Summary(dry));
        Assert.True(project.Has("agents/writer/CONTEXT.md"));

        static IReadOnlyList<string>[] Summary(RenderResult result) =>
        [
            result.FilesWritten, result.Cleanup.FilesRemoved, result.Cleanup.DirectoriesRemoved,
            result.Cleanup.Warnings,
        ];
    }

    [Theory]
    [InlineData("qa", "tester")]
    [InlineData("Builder", "tester")]
    [InlineData("tester", "builder")]
    public async Task Protected_files_follow_renamed_and_swapped_slugs(string first, string second)
    {
        await using var project = await Team.RenderedAsync();
        project.Write("agents/builder/SESSION.md", "first");
        project.Write("agents/tester/SESSION.md", "second");
        project.Sql($"UPDATE agent SET slug = iif(id = 'a1', '{first}', '{second}') WHERE id < 'a3'");

        var result = await project.RenderAsync();

        Assert.Equal(
            ("first", "second"), (project[$"agents/{first}/SESSION.md"], project[$"agents/{second}/SESSION.md"]));
        Assert.Equal(3, Directory.GetDirectories(project.Folder["context/agents"]).Length);
        Assert.Empty(result.Conflicts);
    }

    [Fact]
    public async Task An_edited_file_is_copied_before_it_is_replaced()
    {
        await using var project = await Team.RenderedAsync();
        project.Write("agents/builder/AGENT.md", "mine");

        var result = await project.RenderAsync();

        Assert.Equal("mine", await File.ReadAllTextAsync(Assert.Single(result.Conflicts).Copy));
        Assert.StartsWith("## a1", project["agents/builder/AGENT.md"]);
    }

    [Fact]
    public async Task A_failing_template_leaves_every_old_file_whole()
    {
        await using var project = await Team.RenderedAsync(define: builder => builder
            .Table("agent", agent => agent.File("ALL.md"))
            .Context("agent", agent => agent.File("N.md", Source.Self, rows => $"{10 / rows[0].Text("role").Length}")));
        var before = project.Tree();
        project.Sql("UPDATE agent SET role = iif(id = 'a3', '', 'new')");

        var error = await Assert.ThrowsAnyAsync<LatticeException>(project.RenderAsync);

        Assert.Contains("N.md of agent 'a3'", error.Message);
        TempFolder.AssertSameTree(before, project.Tree());
    }

    [Fact]
    public async Task A_pass_that_stopped_between_recording_and_publishing_is_finished_by_the_next()
    {
        await using var project = await Team.RenderedAsync();
        project.Write("agents/builder/SESSION.md", "mine");
        project.Sql("UPDATE agent SET slug = 'maker' WHERE id = 'a1'");

        // Publishing starts by making a folder of this name.
        project.Write(".lattice/moving", "");
        await Assert.ThrowsAnyAsync<LatticeException>(project.RenderAsync);
        File.Delete(project.Folder["context/.lattice/moving"]);
        await project.RenderAsync();

        Assert.Equal("mine", project["agents/maker/SESSION.md"]);
        File.Delete(project.Folder["context/agents/maker/SESSION.md"]);
        await project.AssertFreshAsync();
    }

    [Fact]
    public async Task An_attached_file_is_copied_once_and_cleaned_up_with_its_folder()
    {
        await using var project = await Project.OpenAsync(Team.Config + "    attachFileColumn: role", Team.Sql);
        project.Folder.Write("cv.txt", "first");
        project.Sql("UPDATE agent SET role = iif(id = 'a1', '../cv.txt', iif(id = 'a2', 'missing.txt', NULL))");
        Assert.Contains("missing.txt", Assert.Single((await project.RenderAsync()).Warnings));
        project.Folder.Write("cv.txt", "second");
        project.Sql("UPDATE task SET title = 'new'");

        await project.RenderAsync();

        Assert.Equal("first", project["agents/builder/cv.txt"]);
        project.Sql("DELETE FROM agent WHERE id = 'a1'");
        await project.ReconcileAsync();
        Assert.False(project.Has("agents/builder"));
    }
}
