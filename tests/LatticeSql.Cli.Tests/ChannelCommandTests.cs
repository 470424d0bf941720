namespace LatticeSql.Cli.Tests;

public sealed class ChannelCommandTests
{
    [Fact]
    public async Task A_message_on_Slack_gets_one_reply_though_its_worker_is_killed()
    {
        await using var slack = new FakeSlack();

        await KillOnTheWayAsync(slack.Config(), () => slack.Say("Ping?", "1.1"));

        var post = Assert.Single(slack.Posts);
        Assert.Equal(("*Pong*", "1.1"), (post["text"], post["thread_ts"]));
    }

    [Fact]
    public async Task A_message_on_Discord_gets_one_reply_though_its_worker_is_killed()
    {
        await using var discord = new FakeDiscord();

        await KillOnTheWayAsync(discord.Config(), () => discord.Say("1", "Ping?"));

        Assert.Equal("**Pong**", $"{Assert.Single(discord.Messages)["content"]}");
    }

    [Fact]
    public async Task A_webhook_gets_one_reply_though_its_worker_is_killed()
    {
        await using var peer = new FakeCallback();
        List<Task<(int Status, string)>> posts = [];

        await KillOnTheWayAsync(peer.Config(), () => posts.Add(peer.PostAsync("""{"id":1,"text":"Ping?"}""")));

        Assert.Equal([200, 200], (await Task.WhenAll(posts)).Select(post => post.Status));
        Assert.Equal("**Pong**", $"{Assert.Single(peer.Replies)["text"]}");
    }

    [Fact]
    public async Task A_killed_sync_goes_on_and_its_rows_show_in_files_and_in_search()
    {
        await using var google = new FakeGoogle();
        using var folder = new TempFolder();
        folder.Write("lattice.config.yml", $"db: app.db\n{google.Config()}");
        Array.ForEach(["a", "b", "c", "d"], id => google.Mail.Add(id, "Nothing"));
        google.Mail.Add("e", "The walrus invoice is late");
        google.Calendar.Put("v", "Walrus review", "2999-01-01T09:00:00Z");
        var reached = new TaskCompletionSource();
        google.Gate = async request =>
        {
            var stalls = request.Query["pageToken"] == "4" && reached.TrySetResult();
            await Task.Delay(stalls ? Timeout.Infinite : 0, request.HttpContext.RequestAborted);
            return null;
        };
        using (Tool.Start(folder, "agents", "sync", "gmail"))
        {
            await reached.Task.WaitAsync(TimeSpan.FromMinutes(1));
        }

        var outcome = await Shell.RunAsync(folder, """
            lattice agents sync gmail
            lattice agents sync calendar
            echo Paid | lattice agents mail gmail --in-reply-to e
            lattice search walrus --json
            """);

        Assert.Equal(["1 stored, 0 removed.", "1 stored, 0 removed.", "sent1"], outcome.Succeeded().Lines[..3]);
        Assert.All(["\"gmail:e\"", "\"calendar:v\""], key => Assert.Contains(key, outcome.Output));
        Assert.Equal(6, google.Mail.Fetches);
        Assert.Contains("The walrus invoice", folder.Read("context/connectors/gmail/MAIL.md"));
        Assert.Contains("Walrus review", folder.Read("context/connectors/calendar/UPCOMING.md"));
    }

    [Fact]
    public async Task A_check_tries_each_credential_and_the_commands_reach_a_channel()
    {
        await using var slack = new FakeSlack();
        await using var google = new FakeGoogle();
        await using var model = new FakeModels(_ => new Reply());
        using var folder = new TempFolder();
        var config = $"db: app.db\n{slack.Config()}{google.Config()}{model.Providers}";
        folder.Write("lattice.config.yml", config);
        folder.Write("wrong.yml", config.Replace(FakeSlack.BotToken, "xoxb-old").Replace(FakeModels.Key, "sk-old"));

        var outcome = await Shell.RunAsync(folder, """
            lattice check
            lattice check -c wrong.yml --offline
            echo Report | lattice agents channel send slack C1 --text - --file wrong.yml
            lattice agents run --until-idle
            lattice agents notification list --status sent --json
            """);
        var wrong = await Tool.RunAsync(folder, "check", "-c", "wrong.yml");

        Assert.Matches(
            "(?s)anthropic: It answers.*Both tokens work.*mail of ann.*in order", outcome.Succeeded().Output);
        Assert.Contains("\"file\": \"wrong.yml\"", outcome.Output);
        Assert.Equal("Report", Assert.Single(slack.Posts)["text"]);
        wrong.FailedWith("give its bot token as botToken");
        Assert.Matches("providers.anthropic: .*apiKey.*providers.openai: .*apiKey", wrong.Errors);
        Assert.DoesNotContain("-old", wrong.Errors);
    }

    /// <summary>Kills a worker while its model thinks, and delivers the message to the next one again.</summary>
    private static async Task KillOnTheWayAsync(string channel, Action deliver)
    {
        var calls = 0;
        await using var model = new FakeModels(async asked =>
        {
            await Task.Delay(Interlocked.Increment(ref calls) == 1 ? Timeout.Infinite : 0, asked.Aborted);
            return new Reply(asked.Prompt.EndsWith("Ping?", StringComparison.Ordinal) ? "**Pong**" : "What?");
        });
        using var folder = new TempFolder();
        folder.Write(
            "lattice.config.yml",
            "db: app.db\nruns: { leaseSeconds: 3 }\nagents: { a: { model: gpt-4o } }\n" + channel + model.Providers);
        using (await StartAsync())
        {
            await Team.UntilAsync(() => calls == 1);
        }

        using var second = await StartAsync();
        await Team.UntilAsync(() => folder.Sql("SELECT count(*) FROM bot_notification WHERE status = 'sent'") is 1L);
        (await second.SignalAsync("TERM")).Succeeded();

        Assert.Equal(1L, folder.Sql("SELECT count(*) FROM bot_task"));

        async Task<Tool> StartAsync()
        {
            var worker = Tool.Start(folder, "agents", "run");
            await Team.UntilAsync(() => worker.Errors.Contains(": Connected") || worker.Errors.Contains(": Listening"));
            deliver();
            return worker;
        }
    }
}
