namespace LatticeSql.Tests.Agents;

public class ScheduleTests
{
    private const string Wakeup = "actionConfig: { agentSlug: ann, taskTitle: Report }";

    [Theory]
    [InlineData("30 2 * * *", "2030-03-09", "09 07:30, 10 07:00, 11 06:30")]
    [InlineData("30 1 * * *", "2030-11-02", "02 05:30, 03 05:30, 04 06:30")]
    public async Task A_daily_firing_happens_once_across_workers_and_a_change_of_time(
        string cron, string day, string due)
    {
        await using var crew = await Crew.OpenAsync();
        crew.Clock.SetUtcNow(DateTimeOffset.Parse($"{day}T04:00:00Z", null));
        var schedule = new ScheduleDefinition("daily", "report.due") { Cron = cron, TimeZone = "America/New_York" };
        await crew.Runtime.Schedules.RegisterAsync(schedule);
        var other = await crew.AnotherAsync();

        for (var hours = 0; hours < 56; hours++)
        {
            crew.Clock.Advance(TimeSpan.FromHours(1));
            await Task.WhenAll(crew.Runtime.RunUntilIdleAsync(), other.RunUntilIdleAsync());
        }

        Assert.Equal(
            due, string.Join(", ", crew.Events.OfType<ScheduleFired>().Select(fired => $"{fired.Due:dd HH:mm}")));
        Assert.Equal(3, crew.Count("report.due"));
    }

    [Theory]
    [InlineData("once", 1)]
    [InlineData("skip", 0)]
    public async Task Firings_missed_while_down_follow_the_rule(string rule, int tasks)
    {
        await using var crew = await OpenAsync($"cron: 0 9 * * *, missed: {rule}, {Wakeup}");

        crew.Clock.Advance(TimeSpan.FromDays(5));
        await crew.WorkAsync();

        Assert.Equal((tasks, 1 - tasks), (crew.Count("task.created"), crew.Count("schedule.missed")));
        Assert.Equal(
            new(2030, 3, 7, 9, 0, 0, TimeSpan.Zero), Assert.Single(await crew.Runtime.Schedules.ListAsync()).NextAt);
    }

    [Fact]
    public async Task A_one_time_schedule_wakes_a_waiting_worker_and_never_fires_again()
    {
        await using var crew = await OpenAsync($"runAt: 2030-03-01 13:05, timezone: Europe/Berlin, {Wakeup}");
        using var stop = new CancellationTokenSource();
        var work = crew.Runtime.RunAsync(stop.Token);

        await Team.UntilAsync(() =>
        {
            crew.Clock.Advance(TimeSpan.FromSeconds(10));
            return crew.Count("task.created") > 0;
        });
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => work);
        crew.Project.Configure(Crew.ByHand + """
            schedules:
              s: { runAt: 2030-03-01T12:05:00Z, timezone: Europe/Berlin, actionConfig: { agentSlug: bob } }
            """);
        await (await crew.AnotherAsync()).RunUntilIdleAsync();

        Assert.Equal(new(2030, 3, 1, 12, 5, 0, TimeSpan.Zero), crew.Events.OfType<ScheduleFired>().Single().Due);
        Assert.Equal("Report", Assert.Single(await crew.Tasks.ListAsync()).Title);
    }

    [Fact]
    public async Task A_schedule_starts_a_workflow_and_one_that_cannot_act_holds_up_no_other()
    {
        await using var crew = await Crew.OpenAsync(Crew.ByHand + $$$"""
            workflows: [{ slug: w, steps: [{ id: a, agentSlug: bob, taskTemplate: { title: "On {{topic}}" } }] }]
            schedules:
              broken: { cron: "@hourly", {{{Wakeup}}} }
              paused: { cron: "@hourly", actionConfig: { agentSlug: bob } }
              sound: { cron: "@hourly", action: workflow.run, actionConfig: { workflowSlug: w, topic: rain } }
            """);
        await crew.Runtime.Agents.RemoveAsync("ann");
        await crew.Runtime.Schedules.PauseAsync("paused");

        crew.Clock.Advance(TimeSpan.FromHours(1));
        await crew.WorkAsync();

        Assert.Equal("On rain", Assert.Single(await crew.Tasks.ListAsync()).Title);
        Assert.StartsWith("There is no agent 'ann'.", crew.Events.OfType<ScheduleMissed>().Single().Reason);
        Assert.Equal(1, crew.Count("schedule.fired"));
    }

    private static Task<Crew> OpenAsync(string schedule) =>
        Crew.OpenAsync($"{Crew.ByHand}schedules: [{{ slug: s, {schedule} }}]");
}
