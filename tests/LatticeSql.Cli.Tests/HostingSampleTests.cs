using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace LatticeSql.Cli.Tests;

public sealed class HostingSampleTests
{
    [Fact]
    public async Task The_web_app_is_healthy_renders_its_writes_and_exports_telemetry()
    {
        using var folder = Tool.SampleFolder();
        using var app = Tool.Start(Tool.Beside("Hosted"), folder, "--urls", "http://127.0.0.1:0");
        using var http = new HttpClient { BaseAddress = await app.AddressAsync("listening on") };

        Assert.Equal("Healthy", await http.GetStringAsync("health"));
        (await http.PostAsync("agents/builder/tasks?title=Hosted", null)).EnsureSuccessStatusCode();
        await Team.UntilAsync(() => folder.Read("context/agents/builder/TASKS.md").Contains("Hosted"));

        var printed = (await app.SignalAsync("TERM")).Succeeded().Output;
        Assert.Matches(@"DisplayName: +lattice\.pass", printed);
        Assert.Contains("lattice.files.written", printed);
    }

    [Theory]
    [InlineData("ChatTools", false)]
    [InlineData("AgentMemory", true)]
    public async Task A_model_is_refused_and_then_writes_through_the_tools(string sample, bool startsWithContext)
    {
        using var folder = Tool.SampleFolder();
        List<string> requests = [];
        var builder = WebApplication.CreateSlimBuilder(["--urls", "http://127.0.0.1:0"]);
        builder.Logging.ClearProviders();
        await using var model = builder.Build();
        model.MapPost("/chat/completions", (JsonElement request) =>
        {
            requests.Add(request.GetProperty("messages").GetRawText());
            return requests.Count switch
            {
                1 => Closing("t3"),
                2 => Closing("t1"),
                _ => Completions.Of(
                "stop", "Closed.")
            };
        });
        await model.StartAsync();

        var outcome = await Tool.RunAsync(
            "env", folder, $"OPENAI_BASE_URL={model.Urls.Single()}", Tool.Beside(sample), "small", "Close my task");

        Assert.Equal("Closed.\n", outcome.Succeeded().Output);
        Assert.Equal(startsWithContext, requests[0].Contains("Fix the login timeout"));
        Assert.Contains("of yours", requests[1]);
        Assert.Equal("t1", folder.Sql("SELECT group_concat(id) FROM task WHERE status = 'done'", "team.db"));
    }

    private static object Closing(string target)
    {
        var write = new { op = "update", table = "task", target, fields = new { status = "done" } };
        var function = new { name = "write", arguments = JsonSerializer.Serialize(write) };
        return Completions.Of("tool_calls", null, new { id = $"call_{target}", type = "function", function });
    }
}
