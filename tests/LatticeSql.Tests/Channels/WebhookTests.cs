using System.Text;
using LatticeSql.Tests.Agents;

namespace LatticeSql.Tests.Channels;

public sealed class WebhookTests
{
    private const string Signature = "X-Webhook-Signature";
    private const string Body = """{ "id": "1", "from": "una", "text": "Grüße", "threadId": "t" }""";

    [Fact]
    public async Task Only_a_signed_whole_message_is_taken_and_each_once()
    {
        await using var peer = new FakeCallback();
        await using var crew = await Crew.OpenAsync(Crew.ByHand + peer.Config("maxBodyBytes: 1000"));
        Assert.Contains($"http://127.0.0.1:{peer.Port}", await crew.ListenAsync());
        var signed = FakeCallback.Sign(Body);
        async Task<int> Post(string body, params (string, string)[] headers) =>
            (await peer.PostAsync(new StringContent(body), headers)).Status;
        Task<(int Status, string Body)> PostBytes(byte[] body) =>
            peer.PostAsync(new ByteArrayContent(body), (Signature, FakeCallback.Sign(body)));

        Assert.Equal((401, """{"error":"Invalid signature"}"""), await peer.PostAsync(new StringContent("{")));
        Assert.Equal(401, await Post(Body + " ", (Signature, signed)));
        Assert.Equal(401, await Post(Body, (Signature, signed[..62])));
        Assert.Equal(401, await Post(Body, (Signature, new string('z', 64))));
        Assert.Equal(413, (await peer.PostAsync(new string(' ', 100_000))).Status);
        Assert.Equal(413, await Post(new string(' ', 1001), ("Transfer-Encoding", "chunked")));
        foreach (var bad in new[] { "{", "", "[]", "null", """{"text":{}}""", """{"from":"a\nb"}""" })
        {
            Assert.Equal(400, (await peer.PostAsync(bad)).Status);
        }

        Assert.Contains("not UTF-8", (await PostBytes(Encoding.Latin1.GetBytes(Body))).Body);
        Assert.Equal(200, (await peer.PostAsync("""{"to":"una","text":"A reply, sent back"}""")).Status);
        Assert.Empty(await crew.Tasks.ListAsync());
        Assert.Equal(
            (200, """{"ok":true}"""), await PostBytes([.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Body)]));
        Assert.Equal(200, await Post(Body, (Signature, $"sha256={signed.ToUpperInvariant()}")));
        Assert.Equal(200, await Post(Body, ("X-Signature", signed)));
        await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => peer.PostAsync("""{"text":"No id"}""")));
        Assert.Equal(["Grüße", "No id"], (await crew.Tasks.ListAsync()).Select(task => task.Description));
    }

    [Fact]
    public async Task A_timestamp_bounds_replays_and_a_flood_gets_429()
    {
        await using var peer = new FakeCallback();
        await using var crew =
            await Crew.OpenAsync(Crew.ByHand + peer.Config("toleranceSeconds: 60, messagesPerMinute: 1"));
        await crew.ListenAsync();
        var now = crew.Clock.GetUtcNow().ToUnixTimeSeconds();
        async Task<int> Post(string body, long signed, long sent) => (await peer.PostAsync(
            new StringContent(body),
            (Signature, FakeCallback.Sign($"{signed}.{body}")),
            ("X-Webhook-Timestamp", $"{sent}"))).Status;

        Assert.Equal(401, (await peer.PostAsync(Body)).Status);
        Assert.Equal(401, await Post(Body, now - 61, now - 61));
        Assert.Equal(401, await Post(Body, now + 61, now + 61));
        Assert.Equal(401, await Post(Body, now - 61, now));
        Assert.Equal(200, await Post(Body, now - 60, now - 60));
        Assert.Equal(429, await Post(Body.Replace("1", "2"), now, now));
    }

    [Fact]
    public async Task A_slow_agent_delays_no_answer_and_its_signed_reply_outlasts_an_outage()
    {
        var slow = new TaskCompletionSource<string>();
        await using var peer = new FakeCallback();
        await using var crew = await Crew.OpenAsync(
            Scripted.Agents + peer.Config(),
            Scripted.Options((_, token) => slow.Task.WaitAsync(token)),
            isRealTime: true);
        await crew.ListenAsync();
        peer.Refusals.Enqueue(503);

        Assert.Equal(200, (await peer.PostAsync(Body)).Status);
        await Team.UntilAsync(() => crew.Count("agent.wakeup") == 1);
        Assert.Equal(200, (await peer.PostAsync(Body.Replace("1", "2").Replace("una", "vic"))).Status);
        slow.SetResult("Done");

        await Team.UntilAsync(() => peer.Replies.Count == 2);
        Assert.Equal("""{"to":"una","threadId":"t","text":"Done"}""", peer.Replies.First().ToJsonString());
    }

    [Fact]
    public async Task A_second_worker_takes_the_port_over_and_without_a_secret_no_browser_gets_in()
    {
        await using var peer = new FakeCallback();
        await using var crew =
            await Crew.OpenAsync($"{Crew.ByHand}channels: {{ webhook: {{ port: {peer.Port} }} }}", isRealTime: true);
        await using (new Working(await crew.AnotherAsync()))
        {
            await crew.HealthAsync(HealthState.Healthy);
            await crew.ListenAsync();
            await Team.UntilAsync(() => crew.Project.Sql("SELECT count(*) FROM bot_listener") is 2L);
        }

        await crew.HealthAsync(HealthState.Healthy);
        Assert.Equal(403, (await peer.PostAsync(new StringContent(Body), ("Origin", "https://a.example"))).Status);
        Assert.Equal(200, (await peer.PostAsync(new StringContent(Body))).Status);
        await crew.Tasks.CompleteAsync(await crew.ClaimAsync(), "Nowhere to go");
        Assert.Empty(await crew.Runtime.Notifications.ListAsync());
    }
}
