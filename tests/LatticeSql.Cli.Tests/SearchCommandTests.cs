using System.Text.Json;

namespace LatticeSql.Cli.Tests;

public sealed class SearchCommandTests
{
    private const string Searchable = "entities: { task: { fts: true, embeddings: true, rewardTracking: true } }";

    [Fact]
    public async Task Each_line_of_input_gets_a_line_of_json()
    {
        using var folder = Tool.TeamFolder(Searchable);
        folder.Write("queries", "\ufeffstress under heavy traffic\r\n\r\nrepair sign-in");

        var outcome = await Tool.RunAsync("sh", folder, "-c", "\"$0\" search - --json --limit 1 <queries", Tool.Path);

        var answers = outcome.Succeeded().Lines.Select(line => JsonElement.Parse(line).EnumerateArray()).ToList();
        Assert.Equal(["3", "", "1"], answers.Select(hits => string.Concat(hits.Select(hit => hit.GetProperty("key")))));
        Assert.Equal("Load test", answers[0].Single().GetProperty("row").GetProperty("title").GetString());
        Assert.Equal("", outcome.Errors);
    }

    [Fact]
    public async Task Searches_that_start_at_once_agree()
    {
        using var folder = Tool.TeamFolder();

        var outcomes = await Task.WhenAll(
            Enumerable.Range(0, 6).Select(_ => Tool.RunAsync(folder, "search", "Who is testing?")));

        Assert.All(outcomes, found => Assert.Matches(@"^\d\.\d{3}  agent a2\n    a2 tester tests\n$", found.Output));
    }

    [Theory]
    [InlineData("watch", "SentenceTransformers|onnxruntime|Tokenizers|Tensors|Extensions.AI")]
    [InlineData("search - --mode keyword", "SentenceTransformers|onnxruntime|Tokenizers")]
    public async Task A_render_and_a_keyword_search_load_no_model(string command, string libraries)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Reads /proc.");
        using var folder = Tool.TeamFolder(Searchable);
        var script = $"""
            mkfifo in; exec 3<>in; echo login >&3
            "$0" {command} <in >out &
            until test -s out; do sleep 0.05; done
            cat /proc/$!/maps; kill $!
            """;

        var loaded = (await Tool.RunAsync("sh", folder, "-c", script, Tool.Path)).Output;

        Assert.Contains("LatticeSql.dll", loaded);
        Assert.DoesNotMatch(libraries, loaded);
    }

    [Fact]
    public async Task A_reward_puts_a_row_first_in_the_context()
    {
        using var folder = Tool.TeamFolder(Searchable);

        (await Tool.RunAsync(folder, "reward", "task", "2", "useful=1", "0.8")).Succeeded();
        var pack = (await Tool.RunAsync(folder, "context", "tester", "--budget", "200")).Succeeded();

        Assert.EndsWith("- Test login\n- Load test\n\nNothing was left out.\n", pack.Output);
        (await Tool.RunAsync(folder, "reward", "task", "9", "1")).FailedWith("no row `9`");
        (await Tool.RunAsync(folder, "search", "x", "--mode", "fuzzy")).FailedWith("keyword, semantic or hybrid");
    }
}
