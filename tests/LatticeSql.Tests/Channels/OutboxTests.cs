using LatticeSql.Tests.Agents;
using LatticeSql.Tests.Server;

namespace LatticeSql.Tests.Channels;

public class OutboxTests
{
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(250);

    [Fact]
    public async Task A_reply_is_queued_with_its_result_or_not_at_all()
    {
        await using var crew = await Crew.OpenAsync();
        crew.Runtime.Channels.Register(new Desk());
        await crew.Runtime.Channels.ReceiveAsync("desk", Desk.Message("1"));
        var claim = await crew.ClaimAsync();

        await Assert.ThrowsAsync<TimeoutException>(() => crew.Project.Db.TransactionAsync(async () =>
        {
            await crew.Tasks.CompleteAsync(claim, "Undone");
            throw new TimeoutException();
        }));
        await (await crew.AnotherAsync()).Tasks.CompleteAsync(claim, "Kept");

        Assert.Equal("Kept", Assert.Single(await crew.Runtime.Notifications.ListAsync()).Text);
    }

    [Fact]
    public async Task A_thread_waits_for_its_retries_and_no_part_is_repeated_while_others_go_on()
    {
        await using var crew = await Crew.OpenAsync();
        List<DateTimeOffset> tries = [];
        var desk = new Desk();
        desk.BeforeSend = (part, _) =>
        {
            tries.AddRange(part.Text == "a2" ? [crew.Clock.GetUtcNow()] : []);
            return part.Text == "a2" && tries.Count < 4 ? throw new IOException("Down.") : Task.CompletedTask;
        };
        await QueueAsync(crew, desk, ("a", "a1\na2"), ("a", "a3"), ("b", "b1"));

        await crew.WorkAsync(Step);

        Assert.Equal(["a1", "a2", "a3"], desk.Texts.Where(text => text != "b1"));
        Assert.True(desk.Texts.IndexOf("b1") < desk.Texts.IndexOf("a2"));
        Assert.All([0, 1, 2], i => Assert.True(tries[i + 1] - tries[i] >= TimeSpan.FromSeconds(1 << i)));
        Assert.Equal(3, crew.Count("notification.sent"));
    }

    [Fact]
    public async Task A_channel_that_hangs_holds_up_no_other()
    {
        await using var crew = await Crew.OpenAsync();
        var release = new TaskCompletionSource();
        var (stuck, other) = (new Desk { BeforeSend = (_, _) => release.Task }, new Desk(new("other")));
        await QueueAsync(crew, stuck, [.. Enumerable.Range(0, 20).Select(thread => ($"{thread}", "Waits"))]);
        crew.Runtime.Channels.Register(other);
        await crew.Runtime.Notifications.AddAsync("other", new(new("room"), "Goes"));

        var work = crew.WorkAsync();
        await Team.UntilAsync(() => other.Sent.Count == 1);
        release.SetResult();
        await work;

        Assert.Equal(20, stuck.Sent.Count);
    }

    [Fact]
    public async Task Two_workers_send_each_once_and_in_order()
    {
        await using var crew = await Crew.OpenAsync();
        var (desk, other) = (new Desk(), await crew.AnotherAsync());
        other.Channels.Register(desk);
        var queued = Enumerable.Range(10, 24).Select(number => (Thread: $"{number % 3}", Text: $"{number}")).ToArray();
        await QueueAsync(crew, desk, queued);

        await Task.WhenAll(crew.WorkAsync(), other.RunUntilIdleAsync());

        Assert.Equal(
            queued.OrderBy(one => one.Thread),
            desk.Sent.Select(part => (part.Address.Thread!, part.Text)).OrderBy(one => one.Item1));
    }

    [Fact]
    public async Task What_a_dead_worker_was_sending_is_taken_over_under_the_same_key()
    {
        await using var crew = await Crew.OpenAsync();
        var desk = new Desk();
        await QueueAsync(crew, desk, ("a", "one\ntwo"));
        var dead = (await crew.Runtime.Outbox.Due.TakeDueAsync(["desk"]))!;
        await dead.WriteAsync(new { parts_sent = 1 });

        await crew.WorkAsync(TimeSpan.FromSeconds(2));

        Assert.Equal("two", Assert.Single(desk.Sent).Text);
        Assert.EndsWith("-1", desk.Sent.Single().Key);
        await Assert.ThrowsAsync<OperationCanceledException>(() => dead.WriteAsync(new { parts_sent = 0 }));
    }

    [Fact]
    public async Task One_that_fails_for_good_frees_its_thread_shows_on_the_dashboard_and_is_retried_there()
    {
        await using var crew = await Crew.OpenAsync();
        var desk = new Desk(new("desk") { MaxAttempts = 2 })
        {
            BeforeSend = (part, _) => part.Text == "<b>" ? throw new IOException("No room.") : Task.CompletedTask,
        };
        await QueueAsync(crew, desk, ("a", "<b>"), ("a", "next"));
        await crew.WorkAsync(Step);
        await using var server = await crew.ServeAsync();
        using var visitor = new Visitor(server.Url);

        Assert.Equal(2, Assert.Single(await crew.Runtime.Notifications.ListAsync(NotificationState.Failed)).Failures);
        Assert.Contains("could not be sent", await visitor.PageAsync("/queue"));
        Assert.Matches("(?s)&lt;b&gt;.*No room", await visitor.PageAsync("/channels"));
        desk.BeforeSend = (_, _) => Task.CompletedTask;
        await visitor.SubmitAsync("/channels");
        await crew.WorkAsync();

        Assert.Equal(["next", "<b>"], desk.Texts);
    }

    private static async Task QueueAsync(Crew crew, Desk desk, params (string Thread, string Text)[] messages)
    {
        crew.Runtime.Channels.Register(desk);
        foreach (var (thread, text) in messages)
        {
            await crew.Runtime.Notifications.AddAsync("desk", new(new("room", thread), text));
        }
    }
}
