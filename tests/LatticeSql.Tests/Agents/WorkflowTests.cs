namespace LatticeSql.Tests.Agents;

public class WorkflowTests
{
    private static readonly Dictionary<string, string> Topic = new() { ["topic"] = "{{left.output}}" };

    [Fact]
    public async Task Steps_run_side_by_side_and_go_on_in_another_process_with_text_kept_as_text()
    {
        await using var crew = await OpenAsync(FailurePolicy.Abort);
        var run = await crew.Runtime.Workflows.StartAsync("diamond", Topic);
        var (left, right) = (await crew.ClaimAsync(), await crew.ClaimAsync("bob"));
        await crew.Tasks.CompleteAsync(left, "{{topic}}");
        Assert.Null(await crew.Tasks.PeekAsync("ann"));

        var restarted = await crew.AnotherAsync();
        await restarted.Tasks.CompleteAsync(right, "R");
        var join = (await restarted.Tasks.ClaimAsync("ann"))!;
        await restarted.Tasks.CompleteAsync(join, "J");

        Assert.Equal(("Left {{left.output}}", "{{topic}}+R"), (left.Task.Title, join.Task.Description));
        Assert.Equal(TaskState.Done, (await crew.Runtime.Workflows.WaitAsync(run.Id)).Status);
        Assert.Equal((3, 1), (crew.Count("task.created"), crew.Count("workflow.completed")));
    }

    [Fact]
    public async Task Abort_cancels_the_other_steps()
    {
        await using var crew = await OpenAsync(FailurePolicy.Abort);
        var run = await crew.Runtime.Workflows.StartAsync("diamond", Topic);

        await crew.Tasks.FailAsync(await crew.ClaimAsync(), "No luck.");

        run = await crew.Runtime.Workflows.GetRunAsync(run.Id);
        Assert.Equal((TaskState.Failed, "The step 'left' failed: No luck."), (run.Status, run.Error));
        Assert.Equal(
            (2, TaskState.Cancelled, 1), (run.Tasks.Count, run.Tasks["right"].Status, crew.Count("workflow.failed")));
    }

    [Theory]
    [InlineData(FailurePolicy.Skip, "+R")]
    [InlineData(FailurePolicy.Retry, "second+R")]
    public async Task Skip_and_retry_go_on(FailurePolicy policy, string joined)
    {
        await using var crew = await OpenAsync(policy);
        await crew.Runtime.Workflows.StartAsync("diamond", Topic);
        await crew.Tasks.FailAsync(await crew.ClaimAsync(), "No luck.");
        crew.Clock.Advance(TimeSpan.FromSeconds(5));
        if (await crew.Tasks.ClaimAsync("ann") is { } again)
        {
            await crew.Tasks.CompleteAsync(again, "second");
        }

        await crew.Tasks.CompleteAsync(await crew.ClaimAsync("bob"), "R");

        Assert.Equal(joined, (await crew.ClaimAsync()).Task.Description);
    }

    [Fact]
    public async Task A_missing_variable_starts_nothing_and_a_cancelled_run_goes_no_further()
    {
        await using var crew = await OpenAsync(FailurePolicy.Skip);
        var workflows = crew.Runtime.Workflows;
        Assert.EndsWith(
            "needs a value for: topic.",
            (await Assert.ThrowsAsync<LatticeException>(() => workflows.StartAsync("diamond"))).Message);

        await workflows.CancelRunAsync((await workflows.StartAsync("diamond", Topic)).Id);

        Assert.Equal(TaskState.Cancelled, Assert.Single(await workflows.ListRunsAsync()).Status);
        Assert.Equal(
            [TaskState.Cancelled, TaskState.Cancelled], (await crew.Tasks.ListAsync()).Select(task => task.Status));
    }

    private static async Task<Crew> OpenAsync(FailurePolicy policy)
    {
        var crew = await Crew.OpenAsync();
        WorkflowStep[] steps =
        [
            new("join", "ann", "Join")
            {
                DependsOn = ["left", "right"],
                Description = "{{left.output}}+{{ right.output }}",
            },
            new("left", "ann", "Left {{topic}}") { FailurePolicy = policy },
            new("right", "bob", "Right"),
        ];
        await crew.Runtime.Workflows.RegisterAsync(new("diamond", steps));
        return crew;
    }
}
