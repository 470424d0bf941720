using System.Text;
using System.Text.Json.Nodes;

namespace LatticeSql.Cli.Tests;

public sealed class SetupTests
{
    private const string Settings = ".claude/settings.json";

    [Fact]
    public async Task It_keeps_what_is_there_runs_twice_and_its_hook_prints_the_context()
    {
        using var folder = Tool.SampleFolder();
        folder.Write(Settings, """{"hooks":{"SessionStart":[{"hooks":[{"type":"command","command":"date"}]}]}}""");
        await File.WriteAllTextAsync(
            folder[".mcp.json"], """{"mcpServers":{"other":{"command":"café"}},}""", Encoding.Unicode);

        (await Tool.RunAsync(folder, "setup", "claude-code", "--entity", "builder")).Succeeded();
        var written = folder.Read(Settings) + folder.Read(".mcp.json");
        (await Tool.RunAsync(folder, "setup", "claude-code")).Succeeded();

        Assert.Equal(written, folder.Read(Settings) + folder.Read(".mcp.json"));
        var servers = JsonNode.Parse(folder.Read(".mcp.json"))!["mcpServers"]!;
        Assert.Equal(("café", "mcp"), ($"{servers["other"]!["command"]}", $"{servers["lattice"]!["args"]![0]}"));
        var hooks = JsonNode.Parse(folder.Read(Settings))!["hooks"]!["SessionStart"]!.AsArray()
            .Select(group => group!["hooks"]![0]!).ToList();
        Assert.Equal((2, "date"), (hooks.Count, $"{hooks[0]["command"]}"));
        string[] arguments = [.. hooks[1]["args"]!.AsArray().Select(argument => $"{argument}")];
        var start = await Tool.RunAsync($"{hooks[1]["command"]}", folder, arguments);
        Assert.Contains("Fix the login timeout", start.Succeeded().Output);
    }

    [Fact]
    public async Task A_dry_run_writes_nothing()
    {
        using var folder = Tool.SampleFolder();

        var outcome = await Tool.RunAsync(folder, "setup", "claude-code", "--dry-run");
        var json = (await Tool.RunAsync(folder, "setup", "claude-code", "--dry-run", "--json")).Json;

        Assert.Equal(folder[".mcp.json"], json.GetProperty("filesWritten")[0].GetString());
        Assert.Contains($"Would write {folder[".mcp.json"]}", outcome.Succeeded().Output);
        Assert.Equal([folder["lattice.config.yml"]], Directory.GetFileSystemEntries(folder.Root));
    }

    [Theory]
    [InlineData("{\n// a comment\n}", "Line 2")]
    [InlineData("[]", "not an object")]
    [InlineData("""{"hooks":{"SessionStart":{}}}""", "'SessionStart' is not a list")]
    public async Task Settings_that_cannot_be_merged_are_left_alone(string settings, string cause)
    {
        using var folder = Tool.SampleFolder();
        folder.Write(Settings, settings);

        (await Tool.RunAsync(folder, "setup", "claude-code")).FailedWith(cause);

        Assert.Equal(settings, folder.Read(Settings));
        Assert.False(folder.Has(".mcp.json"));
    }

    [Fact]
    public async Task Entries_written_by_hand_are_recognised_and_a_stranger_is_left_alone()
    {
        using var folder = Tool.SampleFolder();
        const string Hooks = """{"hooks":{"SessionStart":[{"hooks":[{"command":"lattice hook session-start"}]}]}}""";
        folder.Write(Settings, Hooks);
        folder.Write(".mcp.json", """{"mcpServers":{"lattice":{"command":"npx","args":["other"]}}}""");
        (await Tool.RunAsync(folder, "setup", "claude-code")).FailedWith("another server named 'lattice'");

        folder.Write(".mcp.json", """{"mcpServers":{"lattice":{"command":"lattice","args":["mcp","--config=x"]}}}""");
        (await Tool.RunAsync(folder, "setup", "claude-code")).Succeeded();

        Assert.DoesNotContain("--config=x", folder.Read(".mcp.json"));
        Assert.Equal(Hooks, folder.Read(Settings));
    }
}
