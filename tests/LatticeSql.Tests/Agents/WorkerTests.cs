using System.Collections.Concurrent;

namespace LatticeSql.Tests.Agents;

public class WorkerTests
{
    [Fact]
    public async Task Agents_run_side_by_side_and_each_alone_across_workers()
    {
        var (running, bothIn) = (new ConcurrentDictionary<string, bool>(), new TaskCompletionSource());
        var options = Scripted.Options(async (run, token) =>
        {
            Assert.True(running.TryAdd(run.Claim.Agent.Slug, true));
            _ = running.Count == 2 && bothIn.TrySetResult();
            await bothIn.Task.WaitAsync(token);
            await Task.Delay(5, token);
            running.TryRemove(run.Claim.Agent.Slug, out _);
            return run.Prompt;
        });
        await using var crew =
            await Crew.OpenAsync(Scripted.Agents + "runs: { maxRetries: 0 }", options, isRealTime: true);
        for (var i = 0; i < 12; i++)
        {
            await crew.AddAsync($"task {i}", i % 2 == 0 ? "ann" : "bob");
        }

        await Task.WhenAll(crew.WorkAsync(), (await crew.AnotherAsync(options)).RunUntilIdleAsync());

        Assert.All(await crew.Tasks.ListAsync(), task => Assert.Equal(task.Title, task.Result));
        Assert.Equal((12, 12), (crew.Count("agent.wakeup"), crew.Count("run.completed")));
    }

    [Fact]
    public async Task A_dead_workers_task_is_taken_over_with_the_default_settings()
    {
        await using var crew =
            await Crew.OpenAsync(Scripted.Agents, Scripted.Options((_, _) => Task.FromResult("saved")));
        var task = await crew.AddAsync("work");
        await crew.ClaimAsync();
        var work = crew.WorkAsync();

        crew.Clock.Advance(TimeSpan.FromSeconds(30));
        await work;

        Assert.Equal("saved", (await crew.Tasks.GetAsync(task.Id)).Result);
    }

    [Fact]
    public async Task A_long_run_keeps_its_lease_until_its_timeout()
    {
        await using var crew = await Crew.OpenAsync(
            Scripted.Agents + "runs: { timeoutSeconds: 100 }", Scripted.Options(HangAsync));
        var task = await crew.Tasks.AddAsync(new("ann", "slow") { MaxRetries = 0 });
        var work = crew.WorkAsync();
        await Team.UntilAsync(() => crew.Count("agent.wakeup") == 1);

        while (!work.IsCompleted)
        {
            // Time moves only while the lease is fresh, however slow this machine is.
            var left = DateTimeOffset.Parse(
                (string)crew.Project.Sql("SELECT lease_until FROM bot_run")!, null) - crew.Clock.GetUtcNow();
            crew.Clock.Advance(left > TimeSpan.FromSeconds(10) ? TimeSpan.FromSeconds(2) : default);
            await Task.Delay(10);
        }

        var run = Assert.Single(await crew.Runtime.Runs.ListAsync(task.Id));
        Assert.Equal((RunState.Failed, "It took longer than 100 s. Raise timeoutSeconds."), (run.Status, run.Error));
    }

    [Fact]
    public async Task A_cancel_from_another_process_stops_the_run()
    {
        await using var crew = await Crew.OpenAsync(Scripted.Agents, Scripted.Options(HangAsync), isRealTime: true);
        var task = await crew.AddAsync("slow");
        var work = crew.WorkAsync();
        await Team.UntilAsync(() => crew.Count("agent.wakeup") == 1);

        await (await crew.AnotherAsync()).Tasks.CancelAsync(task.Id);
        await work;

        Assert.Equal(RunState.Cancelled, Assert.Single(await crew.Runtime.Runs.ListAsync(task.Id)).Status);
    }

    [Fact]
    public async Task A_worker_that_is_stopped_hands_its_task_back()
    {
        await using var crew = await Crew.OpenAsync(Scripted.Agents, Scripted.Options(HangAsync));
        using var stop = new CancellationTokenSource();
        var work = crew.Runtime.RunAsync(stop.Token);
        var task = await crew.AddAsync("slow");
        await Team.UntilAsync(() => crew.Count("agent.wakeup") == 1);

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => work);
        var again = (await crew.ClaimAsync()).Task;
        Assert.Equal((task.Id, 0), (again.Id, again.Failures));
    }

    [Fact]
    public async Task Until_idle_waits_for_retries_and_for_the_tasks_that_handlers_add()
    {
        var attempts = 0;
        var options =
            Scripted.Options((run, _) => ++attempts == 1 ? throw new IOException("once") : Task.FromResult("ok"));
        await using var crew =
            await Crew.OpenAsync(Scripted.Agents + "runs: { leaseSeconds: 9000, timeoutSeconds: 9000 }", options);
        crew.Runtime.Hooks.On<TaskEnded>(
            async _ =>
            {
                await Task.Delay(50);
                await crew.AddAsync("afterwards", "bob");
            },
            filter: ended => ended.Task.Agent == "ann");
        await crew.AddAsync("flaky");

        await crew.WorkAsync(step: TimeSpan.FromSeconds(1));

        Assert.Equal(
            [("ok", 1), ("ok", 0)], (await crew.Tasks.ListAsync()).Select(task => (task.Result, task.Failures)));
    }

    [Fact]
    public async Task A_run_that_has_lost_its_lease_can_write_nothing()
    {
        Exception? refusal = null;
        Crew crew = null!;
        var options = Scripted.Options(async (run, _) =>
        {
            await crew.Tasks.CancelAsync(run.Claim.Task.Id, CancellationToken.None);
            var remember = run.Tools.Single(tool => tool.Name == "remember");
            refusal = await Record.ExceptionAsync(
                () => remember.InvokeAsync(new() { ["content"] = "stale" }, CancellationToken.None).AsTask());
            return "stale";
        });
        await using var opened = crew = await Crew.OpenAsync(Scripted.Agents, options);

        Assert.Null((await crew.DoAsync("work")).Result);

        Assert.IsAssignableFrom<OperationCanceledException>(refusal);
        Assert.Equal(0L, crew.Project.Sql("SELECT count(*) FROM bot_memory"));
    }

    private static async Task<string> HangAsync(RunContext run, CancellationToken cancellationToken)
    {
        await Task.Delay(Timeout.Infinite, cancellationToken);
        return run.Prompt;
    }
}
