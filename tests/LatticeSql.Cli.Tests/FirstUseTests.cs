namespace LatticeSql.Cli.Tests;

/// <summary>What a new user tries first.</summary>
public sealed class FirstUseTests
{
    [Fact]
    public async Task The_team_sample_shows_a_row_its_file_an_entry_and_the_changed_row()
    {
        using var folder = new TempFolder();
        string[] variables = [$"LATTICE_TOOL={Tool.Path}", $"TMPDIR={folder.Root}"];

        var outcome = await Tool.RunAsync("env", folder, [.. variables, Repository.PathOf("samples/team/run")]);

        var printed = outcome.Succeeded().Output;
        Assert.EndsWith("| t1 | Fix the login timeout | done | 1 | builder |\n", printed);
        Assert.Contains($"```console{printed}```", await File.ReadAllTextAsync(Repository.PathOf("samples/README.md")));
    }

    [Fact]
    public async Task The_yaml_sample_hides_its_token_and_deserves_no_warning()
    {
        using var folder = Tool.SampleFolder();

        Assert.Equal("", (await Tool.RunAsync(folder, "sync")).Succeeded().Errors);

        Assert.Contains("- sql: Schemas and query plans", folder.Read("context/agents/builder/CONTEXT.md"));
        Assert.DoesNotContain(folder.Tree().Values, text => text.Contains("not-a-real-token"));
        Assert.Empty((await Tool.RunAsync(folder, "check", "--json")).Json.GetProperty("warnings").EnumerateArray());
    }

    [Fact]
    public async Task The_csharp_sample_shows_a_change_in_its_file()
    {
        using var folder = new TempFolder();

        var outcome = (await Tool.RunAsync(Tool.Beside("Tracker"), folder, "context")).Succeeded();

        Assert.Contains("- S1 Refunds are sent twice\n- S2 Invoices show the wrong year", outcome.Output);
        Assert.EndsWith(
            "# Open issues\n\n- S2 Invoices show the wrong year",
            folder.Read("context/services/billing-api/CONTEXT.md"));
    }

    [Fact]
    public async Task Init_gives_a_config_that_syncs_and_generates_and_is_never_overwritten()
    {
        using var folder = new TempFolder();

        (await Tool.RunAsync(folder, "init")).Succeeded();
        (await Tool.RunAsync(folder, "sync")).Succeeded();
        var generated = (await Tool.RunAsync(folder, "generate")).Succeeded();

        Assert.Contains(folder.Tree().Keys, path => path.EndsWith("/CONTEXT.md", StringComparison.Ordinal));
        Assert.Equal("Generated 3 file(s):", generated.Lines[0]);
        Assert.Contains($"  ✓ {folder["generated/types.ts"]}", generated.Lines);
        (await Tool.RunAsync(folder, "init")).FailedWith("lattice.config.yml");
    }

    [Fact]
    public async Task Two_commands_turn_Chinook_into_a_tree()
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(
            folder["chinook.sqlite"], await File.ReadAllBytesAsync(Repository.Shared("data/chinook/chinook.sqlite")));

        (await Tool.RunAsync(folder, "init", "--from", "chinook.sqlite")).Succeeded();
        (await Tool.RunAsync(folder, "sync")).Succeeded();

        var album = folder.Tree()
            .Single(file => file.Key.EndsWith("/let-there-be-rock/CONTEXT.md", StringComparison.Ordinal)
            && file.Key.StartsWith("album", StringComparison.OrdinalIgnoreCase));
        Assert.Contains("AC/DC", album.Value);
        Assert.Contains("Whole Lotta Rosie", album.Value);
        Assert.Equal(
            0, (await Tool.RunAsync(folder, "sync", "--json")).Json.GetProperty("filesWritten").GetArrayLength());
    }
}
