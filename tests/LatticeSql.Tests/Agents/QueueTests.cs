namespace LatticeSql.Tests.Agents;

public class QueueTests
{
    [Fact]
    public async Task Tasks_go_by_priority_and_then_age_and_one_at_a_time_for_each_agent()
    {
        await using var crew = await Crew.OpenAsync();
        foreach (var (title, priority) in new[] { ("c", 5), ("d", 5), ("a", 1), ("e", 10), ("b", 1) })
        {
            await crew.Tasks.AddAsync(new("ann", title) { Priority = priority });
        }

        await crew.AddAsync("beside", "bob");
        foreach (var title in new[] { "a", "b", "c", "d", "e" })
        {
            Assert.Equal(title, (await crew.Tasks.PeekAsync("ann"))!.Title);
            var claim = await crew.ClaimAsync();
            Assert.Equal(title, claim.Task.Title);
            Assert.Null(await crew.Tasks.ClaimAsync("ann"));
            Assert.Equal(title == "a", await crew.Tasks.ClaimAsync("bob") is not null);
            Assert.True(await crew.Tasks.CompleteAsync(claim, "ok"));
        }

        Assert.Equal(5, await crew.Tasks.CountAsync(new() { Status = TaskState.Done }));
    }

    [Fact]
    public async Task Of_racing_claims_one_wins()
    {
        await using var crew = await Crew.OpenAsync();
        AgentRuntime[] rivals = [crew.Runtime, await crew.AnotherAsync(), await crew.AnotherAsync()];
        for (var round = 0; round < 5; round++)
        {
            await crew.AddAsync("one");
            await crew.AddAsync("two");

            var claims = await Task.WhenAll(
                rivals.Concat(rivals).Select(rival => Task.Run(() => rival.Tasks.ClaimAsync("ann"))));

            await crew.Tasks.CompleteAsync(Assert.Single(claims.OfType<TaskClaim>()), "ok");
        }
    }

    [Fact]
    public async Task A_lost_lease_passes_the_task_on_and_cannot_record_a_result()
    {
        await using var crew = await Crew.OpenAsync();
        var task = await crew.Tasks.AddAsync(new("ann", "work") { MaxRetries = 0 });
        var first = await crew.ClaimAsync();
        crew.Clock.Advance(TimeSpan.FromSeconds(29));
        Assert.True(await crew.Runtime.Runs.RenewAsync(first));
        crew.Clock.Advance(TimeSpan.FromSeconds(29));
        Assert.Null(await crew.Tasks.ClaimAsync("ann"));

        crew.Clock.Advance(TimeSpan.FromSeconds(1));
        var second = await crew.ClaimAsync();

        Assert.False(await crew.Runtime.Runs.RenewAsync(first));
        Assert.False(await crew.Tasks.CompleteAsync(first, "late"));
        Assert.True(await crew.Tasks.CompleteAsync(second, "in time"));
        Assert.False(await crew.Tasks.CompleteAsync(second, "again"));
        Assert.Equal("in time", (await crew.Tasks.GetAsync(task.Id)).Result);
        Assert.Equal(
            [RunState.Lost, RunState.Succeeded], (await crew.Runtime.Runs.ListAsync(task.Id)).Select(
                run => run.Status));
        Assert.Equal(1, crew.Count("task.done"));
    }

    [Fact]
    public async Task Retries_double_from_five_seconds_to_five_minutes_and_then_end()
    {
        await using var crew = await Crew.OpenAsync();
        var task = await crew.Tasks.AddAsync(new("ann", "flaky") { MaxRetries = 8 });
        foreach (var seconds in new[] { 5, 10, 20, 40, 80, 160, 300, 300 })
        {
            await crew.Tasks.FailAsync(await crew.ClaimAsync(), "no");
            Assert.StartsWith("It is tried again at", (await crew.Tasks.GetAsync(task.Id)).Waiting);
            crew.Clock.Advance(TimeSpan.FromSeconds(seconds - 0.001));
            Assert.Null(await crew.Tasks.ClaimAsync("ann"));
            crew.Clock.Advance(TimeSpan.FromMilliseconds(2));
        }

        await crew.Tasks.FailAsync(await crew.ClaimAsync(), "never");

        task = await crew.Tasks.GetAsync(task.Id[..8]);
        Assert.Equal((TaskState.Failed, "never", 9), (task.Status, task.Error, task.Failures));
    }

    [Fact]
    public async Task A_cancelled_task_keeps_its_agent_until_the_run_has_stopped()
    {
        await using var crew = await Crew.OpenAsync();
        var task = await crew.AddAsync("first");
        await crew.AddAsync("second");
        var claim = await crew.ClaimAsync();

        await crew.Tasks.CancelAsync(task.Id);

        Assert.Null(await crew.Tasks.ClaimAsync("ann"));
        Assert.False(await crew.Tasks.CompleteAsync(claim, "too late"));
        Assert.Null((await crew.Tasks.GetAsync(task.Id)).Result);
        Assert.Equal("second", (await crew.ClaimAsync()).Task.Title);
        Assert.Contains(
            "ended already",
            (await Assert.ThrowsAsync<LatticeException>(() => crew.Tasks.CancelAsync(task.Id))).Message);
    }

    [Fact]
    public async Task Follow_ups_get_the_result_as_text_and_stop_at_five()
    {
        await using var crew = await Crew.OpenAsync();
        await crew.Tasks.AddAsync(
            new("ann", "{{output}}") { Priority = 2, FollowUp = new("bob", "Check {{output}} {{other}}") });
        await crew.Tasks.CompleteAsync(await crew.ClaimAsync(), "$& {{output}} ${HOME}");

        var next = (await crew.ClaimAsync("bob")).Task;
        Assert.Equal(
            ("Follow-up: {{output}}", "Check $& {{output}} ${HOME} {{other}}", 2),
            (next.Title, next.Description, next.Priority));
        while (next.Depth < 5)
        {
            next = await crew.Tasks.AddAsync(new("ann", "deeper") { ParentId = next.Id });
        }

        await Assert.ThrowsAsync<LatticeException>(
            () => crew.Tasks.AddAsync(new("ann", "too deep") { ParentId = next.Id }));
    }

    [Fact]
    public async Task The_tasks_of_a_paused_or_removed_agent_wait_and_say_why()
    {
        await using var crew = await Crew.OpenAsync();
        var task = await crew.AddAsync("work");

        await crew.Runtime.Agents.PauseAsync("ann");
        Assert.Null(await (await crew.AnotherAsync()).Tasks.ClaimAsync("ann"));
        Assert.Equal("The agent 'ann' is paused.", (await crew.Tasks.GetAsync(task.Id)).Waiting);
        await crew.Runtime.Agents.ResumeAsync("ann");
        await crew.Runtime.Agents.RemoveAsync("ann");
        Assert.Equal("The agent 'ann' has been removed.", (await crew.Tasks.GetAsync(task.Id)).Waiting);
        await crew.Runtime.Agents.RegisterAsync(new("ann"));

        Assert.Equal(task.Id, (await crew.ClaimAsync()).Task.Id);
    }

    [Fact]
    public async Task A_task_joins_the_applications_transaction_and_is_sanitized_logged_and_audited()
    {
        await using var crew = await Crew.OpenAsync();
        await Assert.ThrowsAsync<TimeoutException>(() => crew.Project.Db.TransactionAsync(async () =>
        {
            await crew.AddAsync("undone");
            throw new TimeoutException();
        }));
        Assert.Empty(crew.Events);

        var task = await crew.AddAsync("it's\0 \e[31mred'); --");

        Assert.Equal("it's [31mred'); --", Assert.Single(await crew.Tasks.ListAsync()).Title);
        Assert.Equal(task.Id, Assert.Single(crew.Events.OfType<AuditWritten>()).Write.Id);
        Assert.Equal(
            ("task.created", task.Id),
            (await crew.Runtime.ActivityAsync("ann")).Select(entry => (entry.Event, entry.Subject)).First());
        await crew.Tasks.RemoveAsync(task.Id);
        Assert.Empty(await crew.Tasks.ListAsync());
        Assert.Equal(1L, crew.Project.Sql("SELECT count(deleted_at) FROM bot_task"));
    }

    [Theory]
    [InlineData("an", "work", 5, "Did you mean 'ann'?")]
    [InlineData("ann", " ", 5, "needs a title")]
    [InlineData("ann", "work", 11, "from 1")]
    public async Task A_wrong_task_is_refused(string agent, string title, int priority, string cause)
    {
        await using var crew = await Crew.OpenAsync();

        var error = await Assert.ThrowsAsync<LatticeException>(
            () => crew.Tasks.AddAsync(new(agent, title) { Priority = priority }));

        Assert.Contains(cause, error.Message);
    }
}
