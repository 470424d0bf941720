using System.Text;

namespace LatticeSql.Cli.Tests;

public sealed class UsageTests
{
    [Theory]
    [InlineData("-v")]
    [InlineData("--version")]
    public async Task The_version_is_printed_bare(string flag)
    {
        using var folder = new TempFolder();

        Assert.Matches(@"^\d+\.\d+\.\d+\n$", (await Tool.RunAsync(folder, flag)).Succeeded().Output);
    }

    [Theory]
    [InlineData]
    [InlineData("rendr")]
    public async Task No_command_or_an_unknown_one_prints_the_help_and_fails(params string[] arguments)
    {
        using var folder = new TempFolder();

        var outcome = await Tool.RunAsync(folder, arguments);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("reconcile", outcome.Output);
    }

    [Theory]
    [InlineData("Unknown flag '--outptu'", "render", "--outptu", "x")]
    [InlineData("--output", "render", "--output")]
    [InlineData("--output", "render", "--output", "--nonsense")]
    [InlineData("--interval takes a whole number", "watch", "--interval", "soon")]
    [InlineData("--interval takes a whole number", "watch", "--interval", "0")]
    [InlineData("--limit takes a whole number", "query", "task", "--limit", "-1")]
    [InlineData("such as status=open", "query", "task", "--where", "open")]
    [InlineData("Did you mean 'task'?", "query", "tasks")]
    [InlineData("Did you mean 'title'?", "query", "task", "--where", "titel=x")]
    [InlineData("Give only one format", "query", "task", "--json", "--format", "csv")]
    [InlineData("Put '--config' after", "--config", "render")]
    [InlineData("Give a span such as", "history", "--trim", "-3d")]
    [InlineData("still to come", "history", "--trim", "2999-01-01")]
    [InlineData("lattice init", "render", "-c", "missing.yml")]
    [InlineData("app.db", "render", "--output", "app.db")]
    public async Task A_mistake_gets_one_line_and_makes_no_files(string cause, params string[] arguments)
    {
        using var folder = Tool.TeamFolder();

        (await Tool.RunAsync(folder, arguments)).FailedWith(cause);

        Assert.Empty(Directory.GetDirectories(folder.Root));
    }

    [Fact]
    public async Task A_misspelt_key_is_named_with_its_file_its_line_and_the_nearest_key()
    {
        using var folder = new TempFolder();
        folder.Write("lattice.config.yml", "db: app.db\nentitys: {}\n");

        var outcome = await Tool.RunAsync(folder, "check");

        outcome.FailedWith("lattice.config.yml:2:");
        Assert.Contains("'entities'", outcome.Errors);
    }

    [Fact]
    public async Task A_check_notices_a_writeback_whose_folder_is_outside_the_output()
    {
        using var folder = new TempFolder();
        folder.Write("lattice.config.yml", "db: app.db\nwriteback: [{ files: ./out/*.md }, { files: context/*.md }]");
        folder.Write("out/a.md", "");
        folder.Write("context/a.md", "");

        var warnings = (await Tool.RunAsync(folder, "check", "--json")).Json.GetProperty("warnings").EnumerateArray();

        Assert.Contains("./out/*.md", $"{Assert.Single(warnings, one => $"{one}".Contains("looks in the output"))}");
    }

    [Fact]
    public async Task A_config_saved_by_Notepad_renders_the_same()
    {
        using var folder = Tool.TeamFolder();
        var windows = folder.Read("lattice.config.yml").ReplaceLineEndings("\r\n");
        await File.WriteAllTextAsync(folder["windows.yml"], windows, Encoding.Unicode);

        (await Tool.RunAsync(folder, "render")).Succeeded();
        (await Tool.RunAsync(folder, "render", "-c", "windows.yml", "--output-dir", "other")).Succeeded();

        Assert.Equal(folder.Tree(), folder.Tree("other"));
    }

    [Fact]
    public async Task Help_ends_with_an_example_and_bash_completes_commands_flags_and_choices()
    {
        using var folder = new TempFolder();

        var outcome = await Shell.RunAsync(folder, """
            lattice agents task cancel --help | tail -1
            source <(lattice completion bash)
            ask() { COMP_WORDS=(lattice "$@"); COMP_CWORD=$#; _lattice; echo "[${COMPREPLY[*]}]"; }
            ask agents task ca
            ask query task --o
            ask query task --format ''
            ask import ''
            """);

        Assert.Equal(
            ["  lattice agents task cancel 7e73", "[cancel]", "[--order-by --offset]", "[table json csv]", "[]"],
            outcome.Succeeded().Lines);
    }
}
