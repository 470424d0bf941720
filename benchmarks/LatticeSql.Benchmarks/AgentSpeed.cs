using System.Diagnostics;
using System.Threading.Channels;
using LatticeSql.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Benchmarks;

/// <summary>The published tool's workers against a model that answers at once, on one database.</summary>
internal sealed class AgentSpeed(
    string tool, string folder, Lattice db, AgentRuntime runtime, ChannelReader<long> asked)
{
    private const int Agents = 16;
    private const int Samples = 100;
    private const int Batch = 3000;

    private const string Answer = """
        {"id":"1","object":"chat.completion","created":1,"model":"gpt-4o-mini",
         "choices":[{"index":0,"finish_reason":"stop","message":{"role":"assistant","content":"Done."}}],
         "usage":{"prompt_tokens":1000,"completion_tokens":10,"total_tokens":1010}}
        """;

    public static async Task PrintAsync(string tool, string database)
    {
        var folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        var asked = Channel.CreateUnbounded<long>();
        await using var model = new Loopback(async context =>
        {
            await context.Request.Body.CopyToAsync(Stream.Null);
            asked.Writer.TryWrite(Stopwatch.GetTimestamp());
            await AnswerAsync(context);
        });
        var agents = string.Join(", ", Enumerable.Range(0, Agents).Select(i => $"a{i}: {{}}"));
        var config = Path.Join(folder, "lattice.config.yml");
        await File.WriteAllTextAsync(config, $$"""
            db: {{database}}
            busyTimeout: 60000
            entities: { note: { fields: { id: { type: text, primaryKey: true }, text: text } } }
            entityContexts: { note: { files: { NOTE.md: { source: self, template: default-detail } } } }
            providers: { openai: { apiKey: none, baseUrl: "{{model.Url}}" } }
            models: { default: gpt-4o-mini }
            budget: { globalMonthlyCents: 1000000 }
            agents: { by-hand: { adapter: external }, {{agents}} }
            """);
        await using (var db = await Lattice.FromConfig(config).WithAgents().OpenAsync())
        {
            using var runtime = await AgentRuntime.OpenAsync(db);
            var bench = new AgentSpeed(tool, folder, db, runtime, asked.Reader);
            await bench.LatencyAndIdleAsync();
            await bench.RateAsync(workers: 1);
            await bench.RateAsync(workers: 4);
            await bench.ClaimsAsync();
        }

        Directory.Delete(folder, recursive: true);
    }

    public static Task AnswerAsync(HttpContext context)
    {
        context.Response.ContentType = "application/json";
        return context.Response.WriteAsync(Answer);
    }

    private static double Median(List<double> times) => times.TakeLast(Samples).Order().ElementAt(Samples / 2);

    /// <summary>Both from the return of a commit here. The floor is a plain watcher's, with no worker near.</summary>
    private async Task LatencyAndIdleAsync()
    {
        List<double> toModel = [], toFile = [];
        var file = Path.Join(folder, "context/note/n/NOTE.md");
        using (new Child(tool, folder, "watch"))
        {
            for (var i = 0; i < 2 * Samples; i++)
            {
                await db.Table("note").UpsertAsync(new { id = "n", text = $"mark-{i}." });
                var start = Stopwatch.GetTimestamp();
                while (!File.Exists(file) || !(await File.ReadAllTextAsync(file)).Contains($"mark-{i}."))
                {
                    Thread.Yield();
                }

                toFile.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                await Task.Delay(100);
            }
        }

        using var worker = new Child(tool, folder, "agents", "run");
        for (var i = 0; i < 2 * Samples; i++)
        {
            var task = await runtime.Tasks.AddAsync(new($"a{i % Agents}", $"Task {i}"));
            var start = Stopwatch.GetTimestamp();
            toModel.Add(Stopwatch.GetElapsedTime(start, await asked.ReadAsync()).TotalMilliseconds);
            await runtime.Tasks.WaitAsync(task.Id);
            await Task.Delay(100);
        }

        Race.Print("A task reaches the model; a commit reaches its file", Median(toModel), Median(toFile));
        await Task.Delay(TimeSpan.FromSeconds(10));
        var (before, quiet) = (worker.Process.TotalProcessorTime, TimeSpan.FromSeconds(30));
        await Task.Delay(quiet);
        worker.Process.Refresh();
        var share = (worker.Process.TotalProcessorTime - before) / quiet;
        Console.WriteLine($"| An idle worker | {100 * share:F2}% of a core |");
    }

    /// <summary>The first third warms the workers up.</summary>
    private async Task RateAsync(int workers)
    {
        await FillAsync(Batch, i => $"a{i % Agents}");
        var running =
            Enumerable.Range(0, workers).Select(_ => new Child(tool, folder, "agents", "run", "--no-files")).ToList();
        var times = await asked.ReadAllAsync().Take(Batch).ToListAsync();
        while (await runtime.Tasks.CountAsync(new() { Status = TaskState.InProgress }) > 0)
        {
            await Task.Delay(100);
        }

        running.ForEach(worker => worker.Dispose());
        var rate = Batch * 2 / 3 / Stopwatch.GetElapsedTime(times[Batch / 3], times[^1]).TotalSeconds;
        Console.WriteLine($"| Workers: {workers} | {rate:F0} tasks a second |");
    }

    private async Task ClaimsAsync()
    {
        await FillAsync(100, _ => "by-hand");
        var few = await ClaimAsync();
        await FillAsync(100_000 - 100, _ => "by-hand");
        Race.Print("A claim among 100,000 waiting tasks; among 100", await ClaimAsync(), few);
    }

    private async Task<double> ClaimAsync()
    {
        List<double> times = [];
        for (var i = 0; i < 5 * Samples; i++)
        {
            var start = Stopwatch.GetTimestamp();
            var claim = await runtime.Tasks.ClaimAsync("by-hand");
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            await runtime.Tasks.CompleteAsync(claim!, "Done.");
            await FillAsync(1, _ => "by-hand");
        }

        return Median(times);
    }

    private async Task FillAsync(int count, Func<int, string> agent)
    {
        foreach (var part in Enumerable.Range(0, count).Chunk(50))
        {
            await db.TransactionAsync(async () =>
            {
                foreach (var i in part)
                {
                    await runtime.Tasks.AddAsync(new(agent(i), $"Task {i}") { Priority = 1 + (i % 10) });
                }
            });
        }
    }
}
