using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LatticeSql.Tests.Agents;

public sealed class RuntimeConfigTests
{
    private const string Anthropic = "providers: { anthropic: { apiKey: k } }\n";
    private const string Steps = "workflows:\n- slug: w\n  steps:\n";
    private const string Step = "agentSlug: ann, taskTemplate: { title: t }";

    [Theory]
    [InlineData(Anthropic + "models: { aliases: { smart: claude-x } }\nagents:\n- { slug: a, model: smrt }",
        5, "Did you mean 'smart'?")]
    [InlineData(Anthropic + "models:\n  routing: { conversation: fast }", 4, "neither an alias nor a model")]
    [InlineData(Anthropic + "budget: { globalMonthlyCents: 1 }\nagents:\n- { slug: a, model: claude-x }",
        5, "has no price")]
    [InlineData("models:\n  aliases: { a: b, b: a }", 3, "circle")]
    [InlineData("providers:\n  anthropic: { apiKey: \"${NO_SUCH_VARIABLE}\" }", 3, "NO_SUCH_VARIABLE is not set")]
    [InlineData("providers:\n  antropic: { apiKey: k }", 3, "Unknown type of provider")]
    [InlineData("providers:\n  openai: {}", 3, "needs a key")]
    [InlineData("agents:\n- { slug: a }", 3, "no provider")]
    [InlineData("agents:\n- { slug: a, adapter: clj }", 3, "Did you mean 'cli'?")]
    [InlineData("agents:\n- { slug: ../a }", 3, "cannot name an agent")]
    [InlineData("agents:\n- { slug: a, command: python3 x.py }", 3, "No shell")]
    [InlineData("agents:\n- { slug: a, command: x, allow: { bot_agent: {} } }", 3, "belongs to a package")]
    [InlineData("agents:\n- { slug: a, command: x }\n- { slug: a, command: x }", 4, "twice")]
    [InlineData("runs:\n  leaseSecond: 3", 3, "Did you mean 'leaseSeconds'?")]
    [InlineData("schedules:\n- slug: s\n  cron: 61 * * * *", 4, "no cron line")]
    [InlineData("schedules:\n- slug: s\n  cron: 0 0 31 2 *", 4, "never fires")]
    [InlineData("schedules:\n- slug: s\n  timezone: America/NewYork", 4, "Did you mean 'America/New_York'?")]
    [InlineData("schedules:\n- slug: s\n  runAt: 03/04/2030", 4, "no time")]
    [InlineData("schedules:\n- { slug: s, cron: '@daily', action: agent.wakup }", 3, "Did you mean 'agent.wakeup'?")]
    [InlineData("schedules:\n- { slug: s, cron: '@daily', actionConfig: { agentSlug: x } }", 3, "no agent 'x'")]
    [InlineData($"{Steps}  - {{ id: a, dependsOn: c, {Step} }}", 5, "which is no step")]
    [InlineData(
        $"{Steps}  - {{ id: a, dependsOn: b, {Step} }}\n  - {{ id: b, dependsOn: a, {Step} }}", 5, "a → b → a")]
    [InlineData("channels:\n  slak: {}", 3, "discord, slack, webhook")]
    [InlineData("channels:\n  slack: { botToken: xoxb-1 }", 3, "'appToken' needs a value")]
    [InlineData("channels:\n  slack: { botToken: xapp-1, appToken: xoxb-1 }", 3, "Swap")]
    [InlineData("channels:\n  discord: { token: Bot abc }", 3, "no key has")]
    [InlineData("channels:\n  webhook: { host: 0.0.0.0 }", 3, "Give the webhook a secret")]
    [InlineData("channels:\n  webhook: { secret: '' }", 3, "empty")]
    [InlineData("channels:\n  webhook:\n    allowForm: [a]", 4, "Did you mean 'allowFrom'?")]
    [InlineData("channels:\n  webhook:\n    agent: nobody", 4, "no agent 'nobody'")]
    [InlineData("connectors:\n  gmail:\n    credentials: { keyFile: none.json }", 4, "No such file")]
    [InlineData("connectors:\n  gmail:\n    credentials: { keyFile: lattice.config.yml }", 3, "not JSON on its line 1")]
    [InlineData("agents:\n- { slug: a, command: x, sendsThrough: gmail }", 3, "no connector 'gmail'")]
    public async Task A_wrong_config_is_refused_at_the_start_with_its_line(string yaml, int line, string cause)
    {
        var error = await Assert.ThrowsAsync<ConfigException>(async () =>
        {
            await using var crew = await Crew.OpenAsync(yaml);
            await crew.WorkAsync();
        });

        Assert.Contains(cause, error.Message);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public async Task The_stored_definitions_follow_the_config_and_leave_those_of_code()
    {
        await using var crew = await Crew.OpenAsync(Crew.ByHand + "schedules: { s: { cron: '@daily', action: own } }");
        await crew.Runtime.Agents.RegisterAsync(new("coded"));
        await crew.Runtime.Agents.PauseAsync("ann");

        crew.Project.Configure("agents: [{ slug: ann, name: Ann }]");
        await crew.AnotherAsync();

        Assert.Equal(
            [("Ann", true), (null, false)],
            (await crew.Runtime.Agents.ListAsync()).Select(agent => (agent.Definition.Name, agent.IsPaused)));
        Assert.Empty(await crew.Runtime.Schedules.ListAsync());
    }

    [Fact]
    public async Task An_agent_acts_as_the_applications_entity_with_its_slug_under_its_policy()
    {
        var options = Scripted.Options(async (run, token) =>
        {
            var fields = new Dictionary<string, object> { ["title"] = $"Noted by {run.Claim.Agent.Slug}" };
            var write = run.Tools.Single(tool => tool.Name == "write");
            await write.InvokeAsync(new() { ["op"] = "create", ["table"] = "task", ["fields"] = fields }, token);
            return run.Instructions;
        });
        var team = await File.ReadAllTextAsync(Repository.PathOf("samples/team/lattice.config.yml"));
        await using var crew = await Crew.OpenAsync(
            team.Replace("db: ./team.db", "agents: { builder: { adapter: script }, loner: { adapter: script } }"),
            options);

        foreach (var slug in new[] { "builder", "loner" })
        {
            Assert.DoesNotContain("Noted by", (await crew.DoAsync("first", slug)).Result);
            Assert.Contains($"Noted by {slug}", (await crew.DoAsync("second", slug)).Result);
        }

        await crew.Project.RenderAsync();
        Assert.Contains("Noted by builder", crew.Project["agents/builder/TASKS.md"]);
        Assert.True(crew.Project.Has("bot_agent/builder/AGENT.md"));
        Assert.Equal("agents/builder", (await crew.Project.Db.PackAsync("builder")).Folder);
    }

    [Fact]
    public async Task An_agent_hands_work_only_to_those_that_it_may()
    {
        var options = Scripted.Options(
            async (run, token) => run.Tools.SingleOrDefault(tool => tool.Name == "delegate") is { } tool
            ? $"{await tool.InvokeAsync(new() { ["to"] = run.Prompt, ["title"] = "Help" }, token)}"
            : "I cannot delegate.");
        await using var crew = await Crew.OpenAsync(
            "agents: { ann: { adapter: script, delegatesTo: bob }, bob: { adapter: script } }", options);

        await crew.DoAsync("ann");
        var parent = await crew.DoAsync("bob");

        var handed = Assert.Single(await crew.Tasks.ListAsync(), task => task.Title == "Help");
        Assert.Equal((parent.Id, "I cannot delegate."), (handed.ParentId, handed.Result));
    }

    [Fact]
    public async Task A_newer_format_is_refused_and_left_as_it_is()
    {
        await using var crew = await Crew.OpenAsync();
        crew.Project.Sql("UPDATE _lattice_formats SET version = 2 WHERE name = 'agents'; DROP TABLE bot_session");

        var error = await Assert.ThrowsAsync<LatticeException>(() => crew.AnotherAsync());

        Assert.Contains("newer Lattice", error.Message);
        Assert.Equal(0L, crew.Project.Sql("SELECT count(*) FROM sqlite_master WHERE name = 'bot_session'"));
    }

    [Fact]
    public async Task A_host_runs_a_worker_with_its_own_services()
    {
        using var folder = new TempFolder();
        await using var fake = new FakeModels(asked => new Reply(asked.Model));
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = folder.Root });
        builder.Services
            .AddSingleton<ModelProvider>(new OpenAIProvider(new() { ApiKey = FakeModels.Key, BaseUrl = new(fake.Url) }))
            .AddLattice(options => (options.Config, options.Database) = (null, "app.db"))
            .AddLatticeAgents();
        using var host = builder.Build();
        await host.StartAsync();
        var runtime = host.Services.GetRequiredService<AgentRuntime>();

        await runtime.Agents.RegisterAsync(new("ann"));
        var task = await runtime.Tasks.WaitAsync((await runtime.Tasks.AddAsync(new("ann", "Hello"))).Id);

        Assert.Equal("gpt-4o", task.Result);
        await host.StopAsync();
        await ((IAsyncDisposable)host).DisposeAsync();
    }
}
