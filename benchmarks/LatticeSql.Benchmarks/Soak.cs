using System.Diagnostics;
using System.Net.Http.Json;
using System.Net.WebSockets;
using LatticeSql.Tests.Support;

namespace LatticeSql.Benchmarks;

/// <summary>A server with an open page and a worker, under steady writes, entries and messages.</summary>
internal sealed class Soak(string folder, Lattice db, HttpClient http)
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(20);

    public static async Task PrintAsync(string tool, int minutes)
    {
        var folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        await using var model = new Loopback(AgentSpeed.AnswerAsync);
        var (webhook, dashboard) = (Loopback.FreePort(), Loopback.FreePort());
        var config = Path.Join(folder, "lattice.config.yml");
        await File.WriteAllTextAsync(config, await File.ReadAllTextAsync("samples/team/lattice.config.yml") + $$"""

            providers: { openai: { apiKey: none, baseUrl: "{{model.Url}}" } }
            agents: { helper: { model: gpt-4o-mini } }
            channels: { webhook: { port: {{webhook}}, callbackUrl: "{{model.Url}}", messagesPerMinute: 0 } }
            """);
        await using (var db = await Lattice.FromConfig(config).WithAgents().OpenAsync())
        {
            using var server = new Child(tool, folder, "serve", "--port", $"{dashboard}");
            using var worker = new Child(tool, folder, "agents", "run");
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            http.BaseAddress = new($"http://127.0.0.1:{webhook}");
            await Task.Delay(TimeSpan.FromSeconds(15));
            using var page = new ClientWebSocket { Options = { Proxy = null } };
            page.Options.SetRequestHeader("Origin", $"http://127.0.0.1:{dashboard}");
            await page.ConnectAsync(new($"ws://127.0.0.1:{dashboard}/live?page=%2F&seen="), default);
            _ = WatchAsync(page);
            await new Soak(folder, db, http).RunAsync(minutes, server.Process, worker.Process);
        }

        Directory.Delete(folder, recursive: true);
    }

    private static async Task WatchAsync(WebSocket page)
    {
        var buffer = new byte[1 << 16];
        while (page.State == WebSocketState.Open)
        {
            await page.ReceiveAsync(buffer, default);
        }
    }

    private static string Describe(Process process)
    {
        process.Refresh();
        return $"{process.WorkingSet64 / 1e6:F0} MB, {process.HandleCount} handles, {process.Threads.Count} threads";
    }

    private async Task RunAsync(int minutes, Process server, Process worker)
    {
        Console.WriteLine("| Minute | Server | Worker | Change log | WAL | Replies sent |");
        using var timer = new PeriodicTimer(Tick);
        var (start, tick) = (Stopwatch.GetTimestamp(), 0);
        for (var minute = 1; minute <= minutes; minute++)
        {
            while (Stopwatch.GetElapsedTime(start).TotalMinutes < minute && await timer.WaitForNextTickAsync())
            {
                await WriteAsync(tick++);
            }

            var log = (await db.QueryAsync<long>("SELECT count(*) FROM _lattice_changes"))[0];
            var sent = await db.Table("bot_notification").CountAsync(new { status = "sent" });
            var wal = new FileInfo(Path.Join(folder, "team.db-wal")).Length;
            Console.WriteLine(
                $"| {minute} | {Describe(server)} | {Describe(worker)} | {log} rows | {wal / 1e6:F1} MB | {sent} |");
        }
    }

    /// <summary>Each second, 50 commits of four rows, a message and an entry.</summary>
    private async Task WriteAsync(int tick)
    {
        await db.TransactionAsync(async () =>
        {
            foreach (var row in Enumerable.Range(4 * tick, 4).Select(number => number % 200))
            {
                await db.Table("task").UpsertAsync(new { id = $"s{row}", title = $"At {tick}", agent_id = "reviewer" });
            }
        });
        if (tick % 50 == 0)
        {
            using var answer =
                await http.PostAsJsonAsync("webhook/inbound", new { id = tick, text = "How is it going?" });
            await File.AppendAllTextAsync(
                Path.Join(folder, "context/agents/builder/SESSION.md"),
                "---\ntype: write\ntimestamp: 2030-01-01T00:00:00Z\nop: update\ntable: task\ntarget: t1\n---\n" +
                $"title: {tick}\n===\n");
        }
    }
}
