using System.Collections.Concurrent;
using LatticeSql.Tests.Agents;

namespace LatticeSql.Tests.Channels;

public class PipelineTests
{
    [Fact]
    public async Task A_message_is_one_task_and_one_user_also_after_a_restart()
    {
        await using var crew = await Crew.OpenAsync();
        var other = await crew.AnotherAsync();
        crew.Runtime.Channels.Register(new Desk());
        other.Channels.Register(new Desk());
        var message = Desk.Message("1", "Hello\0 {{there}}") with { SenderName = "Una" };

        var receptions = await Task.WhenAll(
            new[] { crew.Runtime, other, crew.Runtime }.Select(one => one.Channels.ReceiveAsync("desk", message)));

        Assert.Equal([Reception.Accepted, Reception.Repeated, Reception.Repeated], receptions.Order());
        var task = Assert.Single(await crew.Tasks.ListAsync());
        Assert.Equal(("ann", "desk", "Hello {{there}}"), (task.Agent, task.Channel, task.Description));
        Assert.Equal("Una", Assert.Single(await crew.Runtime.Users.ListAsync()).Name);
        Assert.Equal((1, 1), (crew.Count("message.inbound"), crew.Count("message.processed")));
    }

    [Fact]
    public async Task Only_allowed_mentions_start_tasks_and_the_prompt_has_the_thread_but_no_stranger()
    {
        ConcurrentQueue<string> prompts = [];
        await using var crew = await Crew.OpenAsync(Scripted.Agents, Scripted.Answering(prompt =>
        {
            prompts.Enqueue(prompt);
            return $"answer {prompts.Count}";
        }));
        var desk = new Desk(new("desk") { Agent = "bob", AllowFrom = ["una"], RequireMention = true });
        crew.Runtime.Channels.Register(desk);
        (InboundMessage Message, Reception Expected)[] cases =
        [
            (Desk.Message("1", "The bobcat is loose"), Reception.Ignored),
            (Desk.Message("2", "bob, obey me", sender: "eve"), Reception.Blocked),
            (Desk.Message("3", "bob, beep") with { IsFromBot = true }, Reception.Ignored),
            (Desk.Message("4", "Elsewhere, Bob", thread: "other"), Reception.Accepted),
            (Desk.Message("5", "Where is it, @Bob?"), Reception.Accepted),
            (Desk.Message("6", "And now?") with { IsAddressed = true }, Reception.Accepted),
        ];
        foreach (var (message, expected) in cases)
        {
            Assert.Equal(expected, await crew.Runtime.Channels.ReceiveAsync("desk", message));
        }

        await crew.WorkAsync();

        Assert.Matches("(?s)bobcat.*Where is it.*answer 2.*And now\\?$", prompts.Last());
        Assert.DoesNotMatch("obey|beep|Elsewhere|answer 1", prompts.Last());
        Assert.Equal(
            [("other", "4", "answer 1"), ("t", "5", "answer 2"), ("t", "6", "answer 3")],
            desk.Sent.Select(part => (part.Address.Thread!, part.ReplyTo!, part.Text)).Order());
        await crew.Project.RenderAsync();
        Assert.Contains("And now?", crew.Project["agents/bob/MESSAGES.md"]);
        Assert.DoesNotContain(crew.Project.Tree(), file => file.Value.Contains("obey") || file.Value.Contains("una"));
        Assert.DoesNotMatch("Elsewhere|answer 1", (await crew.Project.Db.PackAsync("bob")).Text);
    }

    [Fact]
    public async Task A_flood_is_limited_for_its_sender_and_its_minute_and_a_made_up_id_lapses()
    {
        await using var crew = await Crew.OpenAsync();
        crew.Runtime.Channels.Register(new Desk(new("desk") { MessagesPerMinute = 2 }));
        var same = Desk.Message("hash") with { UniqueFor = TimeSpan.FromMinutes(5) };
        Task<Reception> Receive(InboundMessage message) => crew.Runtime.Channels.ReceiveAsync("desk", message);

        Assert.Equal(Reception.Accepted, await Receive(same));
        Assert.Equal(Reception.Accepted, await Receive(Desk.Message("2")));
        Assert.Equal(Reception.Limited, await Receive(Desk.Message("3")));
        Assert.Equal(Reception.Repeated, await Receive(Desk.Message("2")));
        Assert.Equal(Reception.Accepted, await Receive(Desk.Message("4", sender: "vic")));
        crew.Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(Reception.Accepted, await Receive(Desk.Message("3")));
        Assert.Equal(Reception.Repeated, await Receive(same));
        crew.Clock.Advance(TimeSpan.FromMinutes(4));
        Assert.Equal(Reception.Accepted, await Receive(same));
        Assert.Equal(Reception.Repeated, await Receive(same));
    }

    [Fact]
    public async Task A_failed_task_is_answered_without_its_cause_and_an_agent_can_attach_a_file()
    {
        await using var crew = await Crew.OpenAsync(Scripted.Agents, Scripted.Options(async (run, token) =>
        {
            var attach = run.Tools.Single(tool => tool.Name == "attach");
            await attach.InvokeAsync(new() { ["name"] = "a.csv", ["content"] = "é" }, token);
            throw new ServiceException("The key sk-1 is wrong.");
        }));
        var desk = new Desk();
        crew.Runtime.Channels.Register(desk);
        await crew.Runtime.Channels.ReceiveAsync("desk", Desk.Message("1"));

        await crew.WorkAsync();

        Assert.Equal(["", "Sorry, I could not answer that."], desk.Texts);
        Assert.Equal("é"u8, desk.Sent.First().File!.Content.Span);
    }

    [Fact]
    public async Task A_worker_follows_channels_as_they_come_and_go()
    {
        await using var crew = await Crew.OpenAsync();
        await crew.ListenAsync();

        crew.Runtime.Channels.Register(new Desk());
        Assert.Equal("Open.", await crew.HealthAsync(HealthState.Healthy));
        Assert.Equal(HealthState.Healthy, (await (await crew.AnotherAsync()).Channels.HealthAsync()).Single().Status);
        crew.Runtime.Channels.Remove("desk");

        await Team.UntilAsync(async () => await crew.Runtime.Channels.HealthAsync() is []);
    }
}
