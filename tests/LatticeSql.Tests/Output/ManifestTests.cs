using System.Security.Cryptography;
using System.Text.Json;

namespace LatticeSql.Tests.Output;

public sealed class ManifestTests
{
    private static readonly string OldHash = Convert.ToHexStringLower(SHA256.HashData("old"u8));

    [Fact]
    public async Task It_has_the_format_of_latticesql()
    {
        await using var project = await Team.RenderedAsync();

        var text = project[".lattice/manifest.json"];

        using var json = JsonDocument.Parse(text);
        var agents = json.RootElement.GetProperty("entityContexts").GetProperty("agent");
        var content = await File.ReadAllBytesAsync(project.Folder["context/agents/writer/AGENT.md"]);
        Assert.StartsWith("{\n  \"version\": 2,\n  \"generated_at\": \"", text);
        Assert.Equal(
            ["directoryRoot", "declaredFiles", "protectedFiles", "entities"],
            agents.EnumerateObject().Select(member => member.Name));
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(content)),
            agents.GetProperty("entities").GetProperty("writer").GetProperty("AGENT.md").GetProperty("hash")
                .GetString());
    }

    [Theory]
    [InlineData(1, "agents", "gone", true)]
    [InlineData(2, "./agents/", "gone", true)]
    [InlineData(2, "agents", "../../outside", false)]
    [InlineData(1, "..", "outside", false)]
    [InlineData(2, "\"unreadable", "gone", false)]
    public async Task An_old_one_serves_cleanup_inside_the_folder(int version, string root, string slug, bool isCleaned)
    {
        await using var project = await Project.OpenAsync(Team.Config, Team.Sql);
        var files = version == 1 ? """["AGENT.md"]""" : $$"""{ "AGENT.md": { "hash": "{{OldHash}}" } }""";
        project.Write("agents/gone/AGENT.md", "old");
        project.Folder.Write("outside/AGENT.md", "old");
        project.Write(".lattice/manifest.json", $$"""
            { "version": {{version}},
              "entityContexts": { "agent": { "directoryRoot": "{{root}}", "entities": { "{{slug}}": {{files}} } } } }
            """);

        await project.ReconcileAsync();

        Assert.Equal(isCleaned, !project.Has("agents/gone"));
        Assert.True(project.Folder.Has("outside/AGENT.md"));
    }

    [Fact]
    public async Task A_workspace_of_latticesql_is_taken_over_without_a_write()
    {
        var original = Repository.Shared("compat/workspace-v1");
        using var folder = new TempFolder();
        foreach (var file in Directory.GetFiles(original, "*", SearchOption.AllDirectories))
        {
            var copy = folder.Write(Path.GetRelativePath(original, file), "");
            await File.WriteAllBytesAsync(copy, await File.ReadAllBytesAsync(file));
        }

        await using var db = await Lattice.FromConfig(folder["lattice.config.yml"]).OpenAsync();
        var result = await db.ReconcileAsync(folder["context"]);

        Assert.Empty(result.FilesWritten.Concat(result.Cleanup.FilesRemoved));
        Assert.Empty(result.Conflicts);
    }
}
