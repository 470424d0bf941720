using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using LatticeSql.Tests.Support;

namespace LatticeSql.Benchmarks;

/// <summary>The published tool under a stream of webhooks, and syncing a large mailbox.</summary>
internal sealed class ChannelSpeed(string tool, string folder, string database)
{
    private const int Messages = 10_000;
    private const int Connections = 50;
    private const int Senders = 500;
    private const int Mails = 50_000;
    private const string Secret = "benchmark";

    private string Config => Path.Join(folder, "lattice.config.yml");

    public static async Task PrintAsync(string tool, string database)
    {
        var folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        var bench = new ChannelSpeed(tool, folder, database);
        await bench.WebhooksAsync("never answers", Timeout.Infinite);
        await bench.WebhooksAsync("answers at once", 0);
        await bench.MailAsync();
        Directory.Delete(folder, recursive: true);
    }

    private static async Task<double> PostAsync(HttpClient http, string series, int number)
    {
        // Every tenth repeats one that is still on its way.
        number -= number % 10 == 9 ? 5 : 0;
        var body = JsonSerializer.SerializeToUtf8Bytes(
            new { id = $"{series}{number}", from = $"{series}{number % Senders}", text = $"Is order {number} late?" });
        using var content = new ByteArrayContent(body);
        content.Headers.Add(
            "X-Webhook-Signature", Convert.ToHexString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(Secret), body)));
        var start = Stopwatch.GetTimestamp();
        using var response = await http.PostAsync("webhook/inbound", content);
        response.EnsureSuccessStatusCode();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    private async Task WebhooksAsync(string manner, int delay)
    {
        await using var model = new Loopback(async context =>
        {
            await Task.Delay(delay, context.RequestAborted);
            await AgentSpeed.AnswerAsync(context);
        });
        var port = Loopback.FreePort();
        await File.WriteAllTextAsync(Config, $$"""
            db: {{database}}
            providers: { openai: { apiKey: none, baseUrl: "{{model.Url}}" } }
            agents: { agent{{port}}: { model: gpt-4o-mini } }
            channels: { hook{{port}}: { type: webhook, port: {{port}}, secret: {{Secret}} } }
            """);
        await using var db = await Lattice.FromConfig(Config).WithAgents().OpenAsync();
        using var runtime = await AgentRuntime.OpenAsync(db);
        using var worker = new Child(tool, folder, "agents", "run");
        while (!(await runtime.Channels.HealthAsync()).All(channel => channel.Status == HealthState.Healthy))
        {
            await Task.Delay(50);
        }

        using var http =
            new HttpClient(new SocketsHttpHandler { UseProxy = false, MaxConnectionsPerServer = Connections });
        http.BaseAddress = new($"http://127.0.0.1:{port}");
        var (times, start) = (new double[Messages], Stopwatch.GetTimestamp());
        await Parallel.ForAsync(
            0,
            Messages,
            new ParallelOptions { MaxDegreeOfParallelism = Connections },
            async (number, _) => times[number] = await PostAsync(http, $"{port}-", number));
        var rate = Messages / Stopwatch.GetElapsedTime(start).TotalSeconds;
        Array.Sort(times);
        var tasks = await runtime.Tasks.CountAsync(new() { Agent = $"agent{port}" });
        Console.WriteLine(
            $"| The model {manner} | {tasks} tasks | {rate:F0} messages a second " +
            $"| median {times[Messages / 2]:F0} ms | 99th percentile {times[Messages * 99 / 100]:F0} ms |");
    }

    private async Task MailAsync()
    {
        await using var google = new FakeGoogle { Mail = { PageSize = 500 } };
        foreach (var number in Enumerable.Range(0, Mails))
        {
            google.Mail.Add($"m{number}", () => FakeGoogleMail.Letter(
                $"Order {number}",
                FakeGoogleMail.Part(
                    "text/plain",
                    Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat($"Order {number} is late. ", 200))))));
        }

        await File.WriteAllTextAsync(Config, $"db: {database}\n{google.Config()}");
        var start = Stopwatch.GetTimestamp();
        var peak =
            Math.Max(await SyncAsync(() => google.Mail.Fetches > Mails * 0.9 + 50), await SyncAsync(() => false));
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        await using var db = await Lattice.FromConfig(Config).WithAgents().WithGoogle().OpenAsync();
        Console.WriteLine(
            $"| {Mails} mails, killed at nine tenths | {await db.Table("bot_email").CountAsync()} rows " +
            $"| {seconds:F0} s | {peak / 1e6:F0} MB at most | {google.Mail.Fetches - Mails} fetched twice |");
    }

    /// <returns>The most bytes that the process has held.</returns>
    private async Task<long> SyncAsync(Func<bool> isToBeKilled)
    {
        using var sync = new Child(tool, folder, "agents", "sync", "gmail");
        long peak = 0;
        for (; !sync.Process.HasExited && !isToBeKilled(); await Task.Delay(10))
        {
            peak = Math.Max(peak, sync.PeakBytes);
        }

        return peak;
    }
}
