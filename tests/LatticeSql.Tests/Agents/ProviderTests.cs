using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Agents;

/// <summary>The real SDKs against the fake.</summary>
public sealed class ProviderTests
{
    private const string Patient = "runs: { leaseSeconds: 90000, timeoutSeconds: 90000, callTimeoutSeconds: 90000 }\n";

    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(500);

    public static TheoryData<string> Models => ["claude-sonnet-4-6", "gpt-4o", "llama3.2"];

    [Theory]
    [MemberData(nameof(Models))]
    public async Task What_one_run_remembers_the_next_one_knows(string model)
    {
        await using var fake = new FakeModels(asked => asked is { Prompt: "Learn", FollowsTool: false }
            ? new Reply { Tool = ("remember", """{"content":"The door code is 4711."}""") }
            : new Reply("Done: ü"));
        await using var crew = await OpenAsync(fake, model);

        var task = await crew.DoAsync("Learn");
        await crew.DoAsync("Open the door");

        Assert.Equal("Done: ü", task.Result);
        Assert.Contains("Be brief.", fake.Requests.First().Body.ToJsonString());
        Assert.Contains("The door code is 4711.", fake.Requests.Last().Body.ToJsonString());
        var run = Assert.Single(await crew.Runtime.Runs.ListAsync(task.Id));
        Assert.Equal(new TokenUsage(2000, 200), run.Usage);
        Assert.Equal(
            [
                TranscriptKind.Instructions, TranscriptKind.Task, TranscriptKind.ToolCall, TranscriptKind.ToolResult,
                TranscriptKind.Answer,
            ],
            (await crew.Runtime.Runs.TranscriptAsync(run.Id)).Select(step => step.Kind));
    }

    [Theory]
    [InlineData("claude-haiku-4-5", 0, "0.00667")]
    [InlineData("claude-opus-4-6-20260205", 7, "0.04035")]
    [InlineData("gpt-4o-mini", 0, "0.0015225")]
    public async Task Costs_are_exact_with_cache_tokens(string model, int forAnHour, string cents)
    {
        await using var fake = new FakeModels(_ =>
            new Reply("ok") { Input = 11, Output = 3, CacheRead = 157, CacheWrite = 20, CacheWriteHour = forAnHour });
        await using var crew = await OpenAsync(fake, model);

        await crew.DoAsync("Count");

        var expected = decimal.Parse(cents, System.Globalization.CultureInfo.InvariantCulture);
        Assert.Equal(expected, (await crew.Runtime.Budgets.GetAsync("ann")).SpentCents);
    }

    [Theory]
    [InlineData("remember", "{not json", "not a JSON object")]
    [InlineData("remember", """{"contnet":1}""", "content")]
    [InlineData("write", """{"op":"create","table":"bot_agent","fields":{"slug":"evil"}}""", "may not write")]
    [InlineData("nothing", "{}", "not found")]
    public async Task A_malformed_tool_call_goes_back_to_the_model(string tool, string arguments, string cause)
    {
        await using var fake =
            new FakeModels(asked => asked.FollowsTool ? new Reply(asked.Last) : new Reply { Tool = (tool, arguments) });
        await using var crew = await OpenAsync(fake, "gpt-4o");

        var task = await crew.DoAsync("Try");

        Assert.Contains("Error", task.Result);
        Assert.Contains(cause, task.Result);
    }

    [Fact]
    public async Task A_loop_of_tools_ends_at_max_iterations_and_is_not_retried()
    {
        await using var fake = new FakeModels(_ => new Reply { Tool = ("schema", "{}") });
        await using var crew = await OpenAsync(fake, "gpt-4o, maxIterations: 3");

        var task = await crew.DoAsync("Loop", retries: 3);

        Assert.Equal((TaskState.Failed, 3), (task.Status, fake.Requests.Count));
        Assert.Contains("maxIterations", task.Error);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task Retry_after_is_honoured(string model)
    {
        List<DateTimeOffset> times = [];
        Crew crew = null!;
        await using var fake = new FakeModels(_ =>
        {
            times.Add(crew.Clock.GetUtcNow());
            return times.Count switch
            { 1 => Reply.Status(429, retryAfter: "17"), 2 => Reply.Status(529, retryAfter: "70"), _ => new("ok") };
        });
        await using var opened = crew = await OpenAsync(fake, model);
        var task = await crew.AddAsync("Wait");

        await crew.WorkAsync(Step * 4);

        Assert.Equal("ok", (await crew.Tasks.GetAsync(task.Id)).Result);
        Assert.True(times[1] - times[0] >= TimeSpan.FromSeconds(17) && times[2] - times[1] >= TimeSpan.FromSeconds(70));
        Assert.Equal(
            1, (await crew.Runtime.Budgets.ListAsync(DateOnly.MinValue, DateOnly.MaxValue)).Sum(day => day.Calls));
    }

    [Theory]
    [InlineData("gpt-4o", 429, """{"error":{"message":"No credit","type":"insufficient_quota"}}""", "quota")]
    [InlineData("gpt-4o", 401, $$$"""{"error":{"message":"Incorrect key: {{{FakeModels.Key}}}"}}""", "apiKey")]
    [InlineData("claude-haiku-4-5", 429,
        """{"error":{"details":{"error_code":"enforced_spend_limit_reached"}}}""", "quota")]
    [InlineData("claude-haiku-4-5", 400, $$$"""{"error":{"message":"Odd {{{FakeModels.Key}}}"}}""", "Odd [key]")]
    [InlineData("llama3.2", 404, """{"error":"model not found"}""", "model not found")]
    public async Task A_lasting_refusal_is_not_retried_and_shows_no_key(
        string model, int status, string body, string cause)
    {
        await using var fake = new FakeModels(_ => Reply.Status(status, body));
        await using var crew = await OpenAsync(fake, model);

        var task = await crew.DoAsync("Ask", retries: 3);

        Assert.Equal((TaskState.Failed, 1), (task.Status, fake.Requests.Count));
        Assert.Contains(cause, task.Error);
        Assert.DoesNotContain(FakeModels.Key, task.Error);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task Nonsense_or_a_cut_off_answer_fails_that_run_only(string model)
    {
        await using var fake = new FakeModels(asked => asked.Prompt switch
        {
            "Fine" => new Reply("ok"),
            "Cut" => new Reply { Raw = CutAsync },
            var body => Reply.Status(200, body),
        });
        await using var crew = await OpenAsync(fake, model);
        foreach (var title in new[] { "<html>", "{}", "null", """{"error":"in mid-stream"}""", "Cut", "Fine" })
        {
            await crew.Tasks.AddAsync(new("ann", title) { MaxRetries = 0 });
        }

        await crew.WorkAsync(Step);

        Assert.Equal([null, null, null, null, null, "ok"], (await crew.Tasks.ListAsync()).Select(task => task.Result));
        Assert.Equal(5, crew.Count("task.failed"));

        static async Task CutAsync(HttpResponse response)
        {
            response.ContentLength = 500;
            await response.WriteAsync("""{"id":""");
        }
    }

    [Fact]
    public async Task The_chain_falls_back_past_an_outage_and_a_hang()
    {
        await using var fake = new FakeModels(async asked =>
        {
            await Task.Delay(asked.Vendor == "openai" ? Timeout.Infinite : 0, asked.Aborted);
            return asked.Vendor == "anthropic" ? Reply.Status(500) : new Reply(asked.Model);
        });
        await using var crew = await Crew.OpenAsync(fake.Providers + """
            agents: [{ slug: ann }]
            runs: { callTimeoutSeconds: 5 }
            models:
              aliases: { smart: claude-sonnet-4-6, fast: gpt-4o-mini }
              routing: { task_execution: smart }
              fallbackChain: [fast, llama3.2]
            """);
        var work = crew.DoAsync("Ask");
        await Team.UntilAsync(() => fake.Requests.Count == 2);

        crew.Clock.Advance(TimeSpan.FromSeconds(5));

        Assert.Equal("llama3.2", (await work).Result);
        Assert.Equal(["claude-sonnet-4-6", "gpt-4o-mini", "llama3.2"], fake.Requests.Select(asked => asked.Model));
        Assert.Contains("ollama/llama3.2:latest", await crew.Runtime.ListModelsAsync());
        var days = await crew.Runtime.Budgets.ListAsync(DateOnly.MinValue, DateOnly.MaxValue);
        Assert.Equal(
            [("gpt-4o-mini", true, 0), ("llama3.2", false, 1)],
            days.Select(day => (day.Model, day.EstimatedCents > 0, day.UnpricedCalls)));
    }

    [Fact]
    public async Task A_run_is_traced_by_the_conventions_and_without_its_text()
    {
        ConcurrentQueue<Activity> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == LatticeServices.TelemetryName,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        await using var fake =
            new FakeModels(asked => asked.FollowsTool ? new Reply("ok") : new Reply { Tool = ("schema", "{}") });
        await using var crew = await OpenAsync(fake, "gpt-4o");

        var task = await crew.DoAsync("Private words");

        var run = spans.Single(span => Equals(span.GetTagItem("lattice.task.id"), task.Id));
        var inside = spans.Where(span => span.TraceId == run.TraceId).ToList();
        Assert.Equal("invoke_agent ann", run.DisplayName);
        Assert.Contains(inside, span => span.DisplayName == "execute_tool schema");
        var chat = inside.First(span => span.DisplayName == "chat gpt-4o");
        Assert.Equal(
            ("openai", "1000"),
            ($"{chat.GetTagItem("gen_ai.provider.name")}", $"{chat.GetTagItem("gen_ai.usage.input_tokens")}"));
        Assert.DoesNotContain(
            inside.SelectMany(span => span.TagObjects), tag => $"{tag.Value}".Contains("Private words"));
    }

    private static Task<Crew> OpenAsync(FakeModels fake, string model) =>
        Crew.OpenAsync($"{fake.Providers}{Patient}agents: [{{ slug: ann, systemPrompt: Be brief., model: {model} }}]");
}
