using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace LatticeSql.Tests.Agents;

/// <summary>A project with a runtime, all of whose events are kept.</summary>
internal sealed class Crew : IAsyncDisposable
{
    /// <summary>Two agents whose tasks the test claims itself.</summary>
    public const string ByHand = "agents: [{ slug: ann, adapter: external }, { slug: bob, adapter: external }]\n";

    private readonly List<IAsyncDisposable> _others = [];

    public Project Project { get; private init; } = null!;

    public AgentRuntime Runtime { get; private init; } = null!;

    public FakeTimeProvider Clock { get; private init; } = null!;

    public ConcurrentQueue<RuntimeEvent> Events { get; } = [];

    public TaskQueue Tasks => Runtime.Tasks;

    public static RuntimeOptions Vendors => new RuntimeOptions().WithAnthropic().WithOpenAI().WithOllama()
        .WithSlack().WithDiscord().WithWebhook().WithGoogle();

    /// <param name="yaml">The config, without its <c>db</c>.</param>
    /// <param name="options">By default, the three vendors.</param>
    /// <param name="isRealTime">Whether time passes by itself.</param>
    public static async Task<Crew> OpenAsync(
        string yaml = ByHand, RuntimeOptions? options = null, bool isRealTime = false)
    {
        var clock = new FakeTimeProvider(new DateTimeOffset(2030, 3, 1, 12, 0, 0, TimeSpan.Zero));
        var project = await Project.OpenAsync(yaml, define: builder => Define(builder, isRealTime ? null : clock));
        try
        {
            await project.SkipFlushesAsync();
            var runtime = await AgentRuntime.OpenAsync(project.Db, options ?? Vendors);
            var crew = new Crew { Project = project, Runtime = runtime, Clock = clock };
            crew.Listen(runtime);
            return crew;
        }
        catch
        {
            await project.DisposeAsync();
            throw;
        }
    }

    /// <summary>Another process's runtime on the same config.</summary>
    public async Task<AgentRuntime> AnotherAsync(RuntimeOptions? options = null)
    {
        var db = await Define(Lattice.FromConfig(Project.ConfigPath), Project.Db.Options.Clock).OpenAsync();
        _others.Add(db);
        return Listen(await AgentRuntime.OpenAsync(db, options ?? Vendors));
    }

    public Task<AgentTask> AddAsync(string title, string agent = "ann") => Tasks.AddAsync(new(agent, title));

    public async Task<TaskClaim> ClaimAsync(string agent = "ann") =>
        Assert.IsType<TaskClaim>(await Tasks.ClaimAsync(agent));

    /// <summary>Adds a task, works until nothing can run, and returns the task as it is then.</summary>
    public async Task<AgentTask> DoAsync(string title, string agent = "ann", int retries = 0)
    {
        var task = await Tasks.AddAsync(new(agent, title) { MaxRetries = retries });
        await WorkAsync();
        return await Tasks.GetAsync(task.Id);
    }

    /// <summary>Works until nothing can run. With a step, the clock keeps moving by that much meanwhile.</summary>
    public async Task WorkAsync(TimeSpan step = default)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        var work = Runtime.RunUntilIdleAsync(patience.Token);
        while (await Task.WhenAny(work, Task.Delay(10)) != work)
        {
            Clock.Advance(step);
        }

        await work;
    }

    /// <summary>Starts a worker that ends with the crew, and waits until its channels stand so.</summary>
    public async Task<string> ListenAsync(HealthState expected = HealthState.Healthy)
    {
        _others.Add(new Working(Runtime));
        return await HealthAsync(expected);
    }

    public async Task<string> HealthAsync(HealthState expected)
    {
        IReadOnlyList<ServiceHealth> found = [];
        await Team.UntilAsync(
            async () => (found = await Runtime.Channels.HealthAsync()).All(one => one.Status == expected));
        return string.Concat(found.Select(one => one.Detail));
    }

    public Task<LatticeServer> ServeAsync() => LatticeServer.StartAsync(
        Project.Db, new ServerOptions { Output = Project.Output, Port = 0 }.WithAgents(Runtime));

    public int Count(string name) => Events.Count(happened => happened.Name == name);

    public async ValueTask DisposeAsync()
    {
        foreach (var other in _others)
        {
            await other.DisposeAsync();
        }

        await Project.DisposeAsync();
    }

    private static LatticeBuilder Define(LatticeBuilder builder, TimeProvider? clock) => builder
        .WithAgents().WithGoogle(onlyIfConfigured: true).Options(
        usual => usual with
        {
            Clock = clock ?? usual.Clock,
            CountTokens = text => text.Length / 4,
            BusyTimeout = TimeSpan.FromMinutes(1)
        });

    private AgentRuntime Listen(AgentRuntime runtime)
    {
        runtime.Hooks.On<RuntimeEvent>(happened =>
        {
            Events.Enqueue(happened);
            return Task.CompletedTask;
        });
        return runtime;
    }
}

/// <summary>A worker that runs until it is disposed.</summary>
internal sealed class Working : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _work;

    public Working(AgentRuntime runtime) => _work = runtime.RunAsync(_stop.Token);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _work);
        _stop.Dispose();
    }
}

/// <summary>An adapter that is a function.</summary>
internal sealed class Scripted(Func<RunContext, CancellationToken, Task<string>> run) : IAgentAdapter
{
    public const string Agents = "agents: [{ slug: ann, adapter: script }, { slug: bob, adapter: script }]\n";

    public static RuntimeOptions Options(Func<RunContext, CancellationToken, Task<string>> run) =>
        Crew.Vendors with { Adapters = new Dictionary<string, IAgentAdapter> { ["script"] = new Scripted(run) } };

    /// <summary>Answers at once, with what a function makes of the prompt.</summary>
    public static RuntimeOptions Answering(Func<string, string> answer) =>
        Options((run, _) => Task.FromResult(answer(run.Prompt)));

    Task<string> IAgentAdapter.RunAsync(RunContext context, CancellationToken cancellationToken) =>
        run(context, cancellationToken);
}
