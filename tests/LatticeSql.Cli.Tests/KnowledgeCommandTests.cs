using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace LatticeSql.Cli.Tests;

public sealed class KnowledgeCommandTests
{
    [Theory]
    [InlineData("")]
    [InlineData("-c: a note")]
    [InlineData("--db=other.db")]
    public async Task Text_that_looks_like_a_flag_stays_text(string text)
    {
        using var folder = new TempFolder();

        var outcome = await Shell.RunAsync(folder, $"lattice kb create --title='--help' --content '{text}' --json");

        Assert.Equal(
            ("--help", text), ($"{outcome.Json.GetProperty("title")}", $"{outcome.Json.GetProperty("content")}"));
    }

    [Fact]
    public async Task Bad_input_stores_nothing_and_a_broken_note_fails_only_itself()
    {
        using var folder = new TempFolder();
        folder.Write("notes/bad.md", "---\ntitle: [a\n---\n");
        folder.Write("notes/good.md", "Fine");

        (await Shell.RunAsync(folder, "lattice kb create --title a --content b --entities '[{]'"))
            .FailedWith("position 3");
        (await Shell.RunAsync(folder, "lattice kb import notes")).FailedWith("bad.md:");

        Assert.Equal(1, (await Shell.RunAsync(folder, "lattice kb list --json")).Json.GetArrayLength());
    }

    [Fact]
    public async Task On_a_terminal_delete_asks()
    {
        using var folder = new TempFolder();
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The flags of script differ elsewhere.");

        var outcome = await Shell.RunAsync(folder, """
            id=$(lattice kb create --title Plan --content b | cut -d' ' -f3)
            echo n | script -qec "lattice kb delete $id" /dev/null || echo kept
            echo y | script -qec "lattice kb delete $id" /dev/null
            """);

        Assert.Matches(@"(?s)Delete 'Plan'.*kept.*Deleted document", outcome.Succeeded().Output);
    }

    [Fact]
    public async Task Extraction_adds_what_the_model_names_and_its_failure_loses_nothing()
    {
        const string Create = "KEY=sk-secret lattice kb create --title a --content b --extract --json";
        const string Answer = """Sure: {"entities": [{"name": "Okapi", "type": "Animal", "more": 1}, 7]}""";
        using var folder = new TempFolder();
        var builder = WebApplication.CreateSlimBuilder(["--urls", "http://127.0.0.1:0"]);
        builder.Logging.ClearProviders();
        await using var model = builder.Build();
        model.MapPost("/v1/chat/completions", (HttpRequest http, JsonElement request) =>
            $"{request.GetProperty("model")}" == "small" && http.Headers.Authorization == "Bearer sk-secret"
                ? Results.Json(Completions.Of("stop", Answer))
                : Results.Json(
                    new { error = new { message = "Incorrect API key provided: sk-secret" } }, statusCode: 401));
        await model.StartAsync();
        var config =
            $"db: app.db\nknowledge:\n  chat: {{ url: '{model.Urls.Single()}', model: small, apiKeyEnv: KEY }}";

        folder.Write("lattice.config.yml", config);
        Assert.Contains("Okapi", $"{(await Shell.RunAsync(folder, Create)).Json.GetProperty("entities")}");

        folder.Write("lattice.config.yml", config.Replace("small", "other"));
        var refused = (await Shell.RunAsync(folder, Create)).Succeeded();
        Assert.Contains("answered 401", refused.Errors);
        Assert.DoesNotContain("sk-secret", refused.Errors);
        Assert.Equal(2L, folder.Sql("SELECT count(*) FROM kb_document"));
    }

    [Fact]
    public async Task A_server_has_its_tools_and_pages_with_the_key_in_the_config_or_by_itself()
    {
        using var folder = Tool.SampleFolder();
        await File.AppendAllTextAsync(folder["lattice.config.yml"], "\nknowledge:\n");
        using var project = await StdioClient.StartAsync(folder, "--no-web");
        await project.CallAsync("kb_save", new { title = "From a model" });

        using var alone = Tool.Start(folder, "kb", "serve", "--port", "0");
        using var http = new HttpClient();
        var page = await http.GetStringAsync(await alone.AddressAsync());

        Assert.Contains("From a model", page);
        Assert.DoesNotContain("Conflicts", page);
    }

    [Fact]
    public async Task Setup_installs_the_skill_without_a_config_and_leaves_an_edited_one()
    {
        const string Skill = ".claude/skills/research/SKILL.md";
        using var folder = new TempFolder();

        (await Shell.RunAsync(folder, "lattice setup claude-code")).Succeeded();
        Assert.StartsWith("---\nname: research\n", folder.Read(Skill));
        Assert.Contains("lattice kb search", folder.Read(Skill));

        folder.Write(Skill, folder.Read(Skill).Replace("primary", "Swedish"));
        Assert.Contains("is yours", (await Shell.RunAsync(folder, "lattice setup claude-code")).Output);
        Assert.Contains("Swedish", folder.Read(Skill));
    }
}
