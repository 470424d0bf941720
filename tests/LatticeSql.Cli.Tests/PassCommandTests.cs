namespace LatticeSql.Cli.Tests;

public sealed class PassCommandTests
{
    [Fact]
    public async Task Render_lists_what_it_wrote_and_shows_no_progress_in_a_pipe()
    {
        using var folder = Tool.TeamFolder();

        var outcome = (await Tool.RunAsync(folder, "render")).Succeeded();

        Assert.Matches(@"^Rendered 8 files in \d+ms$", outcome.Lines[0]);
        Assert.Contains($"  ✓ {folder["context/agents/builder/AGENT.md"]}", outcome.Lines);
        Assert.Equal((9, ""), (outcome.Lines.Length, outcome.Errors));
    }

    [Fact]
    public async Task The_output_is_beside_the_config_unless_a_flag_puts_it_under_the_working_folder()
    {
        using var folder = Tool.TeamFolder();
        using var elsewhere = new TempFolder();

        (await Tool.RunAsync(elsewhere, "sync", "--config", folder["lattice.config.yml"])).Succeeded();
        (await Tool.RunAsync(elsewhere, "sync", "--config", folder["lattice.config.yml"], "--output", "here"))
            .Succeeded();

        Assert.Equal(folder.Tree(), elsewhere.Tree("here"));
    }

    [Fact]
    public async Task A_second_sync_writes_nothing()
    {
        using var folder = Tool.TeamFolder();

        var first = (await Tool.RunAsync(folder, "sync", "--json")).Json;
        var second = (await Tool.RunAsync(folder, "sync", "--json")).Json;

        Assert.Equal(8, first.GetProperty("filesWritten").GetArrayLength());
        Assert.Equal(0, second.GetProperty("filesWritten").GetArrayLength());
        Assert.Equal(8, second.GetProperty("filesSkipped").GetInt32());
        Assert.InRange(second.GetProperty("durationMs").GetInt64(), 0, long.MaxValue);
    }

    [Theory]
    [InlineData("status")]
    [InlineData("reconcile", "--dry-run")]
    [InlineData("check")]
    [InlineData("query", "note")]
    public async Task Looking_creates_no_database_and_no_folder(params string[] arguments)
    {
        using var folder = new TempFolder();
        folder.Write(
            "lattice.config.yml", "db: data/app.db\nentities: { note: { fields: { id: text }, outputFile: N.md } }");

        (await Tool.RunAsync(folder, arguments)).Succeeded();

        Assert.Equal([folder["lattice.config.yml"]], Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public async Task Status_foretells_what_reconcile_then_does()
    {
        using var folder = Tool.TeamFolder();
        (await Tool.RunAsync(folder, "render")).Succeeded();
        folder.Write("context/agents/tester/SESSION.md", "mine");
        folder.Sql("DELETE FROM agent WHERE id <> 'a1'");
        (await Tool.RunAsync(folder, "render")).Succeeded();
        var before = folder.Tree("");

        var status = await Tool.RunAsync(folder, "status");
        Assert.Equal(before, folder.Tree(""));
        var reconcile = await Tool.RunAsync(folder, "reconcile");

        Assert.Equal("DRY RUN — no changes made", status.Lines[0]);
        Assert.Equal("Cleanup: removed 1 directories, 5 files", reconcile.Lines[1]);
        Assert.Equal(
            reconcile.Lines[1..],
            status.Lines[2..].Select(
                line => line.Replace("would remove", "removed").Replace("Would remove", "Removed")));
        Assert.Contains($"  ✗ Left {folder["context/agents/tester"]} (protected files remain)", reconcile.Lines);
        Assert.Contains("left in place (contains user files: SESSION.md)", reconcile.Errors);
        Assert.Equal((1, 1), (status.ExitCode, reconcile.ExitCode));
        Assert.False(folder.Has("context/agents/writer"));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false, "--no-orphan-dirs")]
    [InlineData(false, true, "--no-orphan-files")]
    [InlineData(false, true, "--protected", "NOTES.md, TASKS.md")]
    public async Task Flags_limit_a_cleanup(bool keepsFolder, bool keepsFile, params string[] flags)
    {
        using var folder = Tool.TeamFolder();
        (await Tool.RunAsync(folder, "render")).Succeeded();
        folder.Sql("DELETE FROM agent WHERE id = 'a3'; DELETE FROM task WHERE id = 1");

        (await Tool.RunAsync(folder, ["sync", "--cleanup", .. flags])).Succeeded();

        Assert.Equal(keepsFolder, folder.Has("context/agents/writer"));
        Assert.Equal(keepsFile, folder.Has("context/agents/builder/TASKS.md"));
    }

    [Fact]
    public async Task Check_names_lost_triggers_and_untrack_removes_the_rest()
    {
        using var folder = Tool.TeamFolder();
        (await Tool.RunAsync(folder, "render")).Succeeded();
        folder.Sql("""DROP TRIGGER "_lattice_track_insert:task" """);

        var check = (await Tool.RunAsync(folder, "check")).Succeeded();
        (await Tool.RunAsync(folder, "untrack")).Succeeded();

        Assert.Contains("The triggers on 'task' are missing", check.Output + check.Errors);
        Assert.Equal(0L, folder.Sql("SELECT count(*) FROM sqlite_master WHERE name GLOB '_lattice*'"));
    }

    [Theory]
    [InlineData("1,2,3")]
    [InlineData("2,3", "--where", "agent_id=a2")]
    [InlineData("3", "--where", "agent_id=a2", "--where", "id>2")]
    [InlineData("1", "--where", "agent_id!=a2")]
    [InlineData("1,2", "--where", "title~=%login")]
    [InlineData("1,2,3", "--where", "note=null")]
    [InlineData("", "--where", "title=' OR 1=1 --")]
    [InlineData("2,3", "--order-by", "title", "--desc", "--limit", "2")]
    [InlineData("3", "--offset", "2")]
    public async Task Query_gives_the_rows_that_match(string ids, params string[] flags)
    {
        using var folder = Tool.TeamFolder();

        var rows = (await Tool.RunAsync(folder, ["query", "task", "--json", .. flags])).Json;

        Assert.Equal(ids, string.Join(',', rows.EnumerateArray().Select(row => row.GetProperty("id").GetInt64())));
    }

    [Fact]
    public async Task Query_prints_a_table_in_which_values_stay_text()
    {
        using var folder = Tool.TeamFolder();
        folder.Sql("UPDATE agent SET role = 'a|b' || char(10, 27) || '[2J'");

        var outcome = (await Tool.RunAsync(folder, "query", "agent", "--limit", "1")).Succeeded();

        Assert.Equal(
            ["| id | slug | role |", "| --- | --- | --- |", "| a1 | builder | a\\|b<br>\uFFFD[2J |"], outcome.Lines);
    }
}
