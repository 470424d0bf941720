using System.Collections.Concurrent;
using LatticeSql.Tests.Agents;

namespace LatticeSql.Tests.Channels;

public sealed class SlackTests
{
    [Fact]
    public async Task A_mention_gets_one_reply_in_its_thread_and_pings_nobody()
    {
        await using var slack = new FakeSlack();
        await using var crew =
            await OpenAsync(slack, "requireMention: true, reaction: eyes", _ => "**Yes** <!channel>");

        slack.Say("Just chatting", "1.1");
        slack.Say($"<@{FakeSlack.Self}> from a bot", "1.2", new { bot_id = "B2" });
        slack.Say("Odd", "1.3", new { files = "none" });
        slack.Say($"<@{FakeSlack.Self}> is 1 &lt; 2?", "1.4");
        slack.Say($"<@{FakeSlack.Self}> is 1 &lt; 2?", "1.4", new { type = "app_mention" });
        slack.Say("In private", "1.5", new { channel = "D1", channel_type = "im" });

        await Team.UntilAsync(() => slack.Unacknowledged.IsEmpty && crew.Count("notification.sent") == 2);
        Assert.Equal(
            ["<@UBOT> is 1 < 2?", "In private"], (await crew.Tasks.ListAsync()).Select(task => task.Description));
        Assert.Equal(
            [("C1", "1.4"), ("D1", "")],
            slack.Posts.Select(post => (post["channel"], post.GetValueOrDefault("thread_ts", ""))).Order());
        Assert.All(
            slack.Posts, post => Assert.Equal(("*Yes* &lt;!channel&gt;", "none"), (post["text"], post["parse"])));
        await Team.UntilAsync(() => slack.Calls.Count(call => call["method"] == "reactions.add") == 2);
    }

    [Fact]
    public async Task Sockets_are_replaced_when_they_drop_or_are_about_to_but_not_once_the_mode_is_off()
    {
        await using var slack = new FakeSlack();
        await using var crew = await OpenAsync(slack);

        slack.Sockets.Last().Drop();
        slack.Say("While it was away", "1.1");
        await Team.UntilAsync(() => slack.Posts.Count == 1);
        slack.Sockets.Last().Send(new { type = "disconnect", reason = "refresh_requested" });
        slack.Say("On the old one", "1.2");
        await Team.UntilAsync(() => slack.Posts.Count == 2 && slack.Sockets.Count == 3);
        slack.Sockets.Last().Send(new { type = "disconnect", reason = "link_disabled" });

        Assert.Contains("Switch it on", await crew.HealthAsync(HealthState.Failing));
        Assert.Equal(2, await crew.Tasks.CountAsync());
    }

    [Fact]
    public async Task A_long_reply_is_split_and_waits_for_a_rate_limit_and_a_refusal_is_for_good()
    {
        await using var slack = new FakeSlack();
        var lines = Enumerable.Range(0, 400).Select(number => $"Line {number} of the answer").ToList();
        await using var crew = await OpenAsync(slack, answer: _ => string.Join('\n', lines));
        Array.ForEach([null, "ratelimited", "internal_error"], slack.Refusals.Enqueue);

        slack.Say("Tell me all", "1.1");
        await Team.UntilAsync(() => crew.Count("notification.sent") == 1);
        Assert.Equal(lines, slack.Posts.SelectMany(post => post["text"].Split('\n')));
        Assert.Equal(0, slack.EarlyPosts);

        slack.Refusals.Enqueue("not_in_channel");
        await crew.Runtime.Notifications.AddAsync("slack", new(new("C2"), "Hello"));
        await Team.UntilAsync(() => crew.Count("notification.failed") == 1);
        Assert.Contains("invite the bot", (await crew.Runtime.Notifications.ListAsync())[0].Error);
    }

    [Fact]
    public async Task The_prompt_has_the_start_of_a_thread_and_follows_edits_and_deletions()
    {
        await using var slack = new FakeSlack();
        ConcurrentQueue<string> prompts = [];
        await using var crew = await OpenAsync(slack, "requireMention: true, allowFrom: U1", prompt =>
        {
            prompts.Enqueue(prompt);
            return "Done";
        });
        slack.History.AddRange(
            new { ts = "1.0", user = "U1", text = "The root" },
            new { ts = "1.1", user = "U9", text = "A stranger" },
            new { ts = "1.2", user = "U1", text = "Later on" },
            new { ts = "1.3", user = "U1", text = "A typo" });
        var inThread = new { thread_ts = "1.0" };

        slack.Say("A typo", "1.3", inThread);
        slack.Say("A password", "1.4", inThread);
        slack.Say(
            "", "2.0", new { subtype = "message_changed", message = new { ts = "1.3", user = "U1", text = "Mended" } });
        slack.Say("", "2.1", new { subtype = "message_deleted", deleted_ts = "1.4" });
        slack.Say("ann?", "2.2", inThread);

        await Team.UntilAsync(() => slack.Posts.Count == 1);
        Assert.Matches("(?s)The root.*Later on.*Mended.*ann\\?$", Assert.Single(prompts));
        Assert.DoesNotMatch("stranger|typo|password", prompts.Single());
    }

    [Fact]
    public async Task A_deleted_question_is_not_answered()
    {
        await using var slack = new FakeSlack();
        await using var crew = await Crew.OpenAsync(Crew.ByHand + slack.Config());
        await crew.ListenAsync();

        slack.Say("Never mind", "1.1");
        slack.Say("", "2.0", new { subtype = "message_changed", message = new { ts = "1.1", subtype = "tombstone" } });

        await Team.UntilAsync(() => slack.Unacknowledged.IsEmpty);
        Assert.Equal(TaskState.Cancelled, Assert.Single(await crew.Tasks.ListAsync()).Status);
    }

    [Fact]
    public async Task It_edits_reacts_and_uploads()
    {
        await using var slack = new FakeSlack();
        var channel = new SlackChannel(new(FakeSlack.BotToken, FakeSlack.AppToken) { BaseUrl = new(slack.Url) });

        await channel.EditAsync("C1", "1.1", "**New**");
        await channel.ReactAsync("C1", "C1:1.1", ":eyes:", isOn: false);
        var id = await channel.SendAsync(new(new("C1", "1.1"), "") { File = new("a.bin", new byte[] { 0, 255 }) });

        var calls = slack.Calls.ToDictionary(call => call["method"]);
        Assert.Equal("*New*", calls["chat.update"]["text"]);
        Assert.Equal(("1.1", "eyes"), (calls["reactions.remove"]["timestamp"], calls["reactions.remove"]["name"]));
        Assert.Equal("2", calls["files.getUploadURLExternal"]["length"]);
        Assert.Equal("1.1", calls["files.completeUploadExternal"]["thread_ts"]);
        Assert.Equal([0, 255], slack.Files[id!]);
    }

    [Fact]
    public async Task A_wrong_token_ends_the_listening_with_its_remedy()
    {
        await using var slack = new FakeSlack();
        await using var crew = await Crew.OpenAsync(slack.Config().Replace(FakeSlack.AppToken, "xapp-wrong"));

        var detail = await crew.ListenAsync(HealthState.Failing);

        Assert.Contains("connections:write", detail);
        Assert.DoesNotContain("xapp-wrong", detail);
        Assert.Equal(detail, Assert.Single(await crew.Runtime.CheckCredentialsAsync()).Detail);
    }

    private static async Task<Crew> OpenAsync(FakeSlack slack, string more = "", Func<string, string>? answer = null)
    {
        var crew = await Crew.OpenAsync(
            Scripted.Agents + slack.Config(more), Scripted.Answering(answer ?? (_ => "Done")), isRealTime: true);
        await crew.ListenAsync();
        return crew;
    }
}
