using System.Collections.Concurrent;

namespace LatticeSql.Cli.Tests;

/// <summary>Real workers, killed and paused at random.</summary>
public class WorkerCrashTests
{
    private const int Tasks = 48;

    /// <summary>6,000 tokens in at $2.50 a million, and 100 out at $10.</summary>
    private const decimal CentsOfCall = 1.6m;

    [Fact]
    public async Task Every_task_is_done_once_no_agent_runs_twice_and_the_budget_holds()
    {
        ConcurrentDictionary<string, string> answers = [];
        await using var fake = new FakeModels(async asked =>
        {
            await Task.Delay(150);
            var answer = Guid.NewGuid().ToString();
            answers[answer] = asked.Prompt;
            return new Reply(answer) { Input = 6000 };
        });
        using var folder = new TempFolder();
        await using var db = await Lattice.FromConfig(Configure(folder, fake, budget: 60)).WithAgents()
            .Options(usual => usual with { BusyTimeout = TimeSpan.FromMinutes(1) })
            .OpenAsync();
        using var runtime = await AgentRuntime.OpenAsync(db);
        for (var number = 0; number < Tasks; number++)
        {
            await runtime.Tasks.AddAsync(new($"a{number % 4}", $"task {number}"));
        }

        await HarassAsync(folder, fake, async () => (await runtime.Budgets.GetAsync()).IsExhausted);
        Assert.InRange(fake.Requests.Count * CentsOfCall, 1, 60 + CentsOfCall);
        Configure(folder, fake, budget: 0);
        await HarassAsync(
            folder, fake, async () => await runtime.Tasks.CountAsync(new() { Status = TaskState.Done }) == Tasks);

        List<AgentRun> runs = [];
        foreach (var task in await runtime.Tasks.ListAsync())
        {
            Assert.Equal(task.Title, answers[task.Result!]);
            runs.AddRange(await runtime.Runs.ListAsync(task.Id));
        }

        Assert.Equal(Tasks, runs.Count(run => run.Status == RunState.Succeeded));
        Assert.Equal(Tasks, (await runtime.ActivityAsync(limit: 10_000)).Count(entry => entry.Event == "task.done"));
        Assert.Contains(runs, run => run.Status == RunState.Lost);
        foreach (var ofAgent in runs.OrderBy(run => run.StartedAt).GroupBy(run => run.Agent))
        {
            Assert.All(
                ofAgent.Zip(ofAgent.Skip(1)), pair => Assert.True(pair.First.FinishedAt <= pair.Second.StartedAt));
        }
    }

    [Fact]
    [OnlySqlite]
    public async Task The_command_of_a_killed_worker_is_ended_before_the_next_run()
    {
        using var folder = new TempFolder();
        folder.Write("agent.sh", """
            [ -f first ] || { echo $$ >first; exec sleep 300; }
            grep -cs ') [^Z]' "/proc/$(cat first)/stat" || true
            """);
        folder.Write(
            "lattice.config.yml",
            "db: app.db\nruns: { leaseSeconds: 3 }\nagents: [{ slug: a, command: [sh, agent.sh] }]");
        (await Tool.RunAsync(folder, "agents", "task", "add", "--title", "work")).Succeeded();
        using (Tool.Start(folder, "agents", "run"))
        {
            await Team.UntilAsync(() => folder.Has("first"));
        }

        (await Tool.RunAsync(folder, "agents", "run", "--until-idle")).Succeeded();

        Assert.Matches("^0?$", (string)folder.Sql("SELECT result FROM bot_task")!);
    }

    private static string Configure(TempFolder folder, FakeModels fake, int budget) =>
        folder.Write("lattice.config.yml", $$"""
        db: {{folder.Location}}
        agents: { a0: {}, a1: {}, a2: {}, a3: {} }
        models: { default: gpt-4o }
        budget: { globalMonthlyCents: {{budget}} }
        runs: { leaseSeconds: 3, concurrency: 2, maxOutputTokens: 100, contextTokens: 200 }
        {{fake.Providers}}
        """);

    /// <summary>After every few calls, one of three workers is killed or paused for longer than a lease.</summary>
    private static async Task HarassAsync(TempFolder folder, FakeModels fake, Func<Task<bool>> isOver)
    {
        var random = new Random(11);
        List<Tool> workers = [Start(), Start(), Start()];
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
            for (var next = fake.Requests.Count + 2; !await isOver(); await Task.Delay(20, patience.Token))
            {
                if (fake.Requests.Count < next)
                {
                    continue;
                }

                // The one that has taken most is likeliest to be in a run.
                var victim = workers.MaxBy(
                    worker => worker.Errors.Split(" takes ").Length - worker.Errors.Split(" done ").Length)!;
                await Task.Delay(random.Next(200));
                if (random.Next(2) == 0)
                {
                    victim.Dispose();
                    workers[workers.IndexOf(victim)] = Start();
                }
                else
                {
                    victim.Signal("STOP");
                    await Task.Delay(TimeSpan.FromSeconds(3.5));
                    victim.Signal("CONT");
                }

                next = fake.Requests.Count + random.Next(3, 9);
            }
        }
        finally
        {
            workers.ForEach(worker => worker.Dispose());
        }

        Tool Start() => Tool.Start(folder, "agents", "run", "--no-files");
    }
}
