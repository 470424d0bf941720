using System.Text.Json;

namespace LatticeSql.Cli.Tests;

/// <summary>The commands of the proposal that the knowledge base follows, as a user types them.</summary>
public class KnowledgeReferenceTests
{
    [Fact]
    public async Task Every_command_runs_as_it_is_written()
    {
        using var folder = new TempFolder();
        if (folder.IsOnPostgres)
        {
            folder.Write("home/.config/lattice/knowledge.yml", $"db: {folder.Location}");
        }

        var first = await CreateAsync("""lattice kb create --title "Topic Name" --content "Research content..." """);
        var id = await CreateAsync("""
            lattice kb create \
              --title "DuckDB Performance Analysis" \
              --content "Full research content here..." \
              --summary "Analysis of DuckDB query performance" \
              --topic "databases" \
              --entities '[{"name": "DuckDB", "type": "Technology", "description": "Embedded OLAP database"}]' \
              --relationships '[{"source": "DuckDB", "relation": "IMPLEMENTS", "target": "OLAP"}]'
            """);
        await CreateAsync("""echo "Research content" | lattice kb create --title "Topic" --stdin""");

        var updates = await RunAsync($$"""
            lattice kb update {{id}} --content "Updated content..."
            lattice kb update {{id}} --title "New Title" --summary "New summary"
            lattice kb update {{id}} --add-entities '[{"name": "Redis", "type": "Technology"}]'
            echo "New content" | lattice kb update {{id}} --stdin
            """);
        Assert.Equal(Enumerable.Repeat($"Updated document {id}", 4), updates.Lines);

        var json = (await RunAsync($"lattice kb get {id}")).Json;
        Assert.Equal(
            "id title content summary topic created updated entities relationships",
            string.Join(' ', json.EnumerateObject().Select(member => member.Name)));
        Assert.Equal(["DuckDB", "Redis"], Column(json.GetProperty("entities"), "name"));
        await RunAsync($"lattice kb get {id} --content-only | cmp - <(echo 'New content')");
        Assert.Equal($"{json}", $"{(await RunAsync($"lattice kb get {id} --with-entities --format json")).Json}");
        Assert.Contains("title: \"New Title\"", (await RunAsync($"lattice kb get {id} --format markdown")).Lines);
        Assert.Contains("Topic: databases", (await RunAsync($"lattice kb get {id} --format text")).Lines);

        Assert.Equal(4, (await RunAsync("lattice kb list")).Lines.Length);
        Assert.EndsWith("New Title\n", (await RunAsync("lattice kb list --topic databases --format table")).Output);
        Assert.Equal(id, Column((await RunAsync("lattice kb list --recent 10 --format json")).Json, "id")[0]);
        Assert.Contains(id, (await RunAsync("""lattice kb search "SQL engines" --limit 10""")).Lines[0]);

        (await Shell.RunAsync(folder, $"lattice kb delete {id}")).FailedWith("--force");
        Assert.Equal([$"Deleted document {first}"], (await RunAsync($"lattice kb delete {first} --force")).Lines);

        folder.Write("home/.lattice/docs/topic/README.md", "# Earlier research");
        Assert.Contains("1 new", (await RunAsync("lattice kb migrate-content")).Output);
        Assert.Equal(!folder.IsOnPostgres, Directory.GetFiles(folder.Root, "*.db", SearchOption.AllDirectories) is [_]);

        async Task<Outcome> RunAsync(string script) => (await Shell.RunAsync(folder, script)).Succeeded();

        async Task<string> CreateAsync(string script)
        {
            var line = Assert.Single((await RunAsync(script)).Lines);
            Assert.Matches("^Created document [0-9a-f-]{36}$", line);
            return line[^36..];
        }
    }

    private static List<string> Column(JsonElement list, string name) =>
        [.. list.EnumerateArray().Select(item => $"{item.GetProperty(name)}")];
}
