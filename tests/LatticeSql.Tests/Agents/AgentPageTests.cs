using System.Net;
using LatticeSql.Tests.Server;

namespace LatticeSql.Tests.Agents;

public class AgentPageTests
{
    private const string Markup = "<script>alert(1)</script>";

    [Fact]
    public async Task The_pages_show_a_workflow_its_transcripts_and_its_spend_as_text()
    {
        await using var fake = new FakeModels(_ => new Reply(Markup));
        await using var crew = await Crew.OpenAsync(fake.Providers + """
            agents: { ann: { model: gpt-4o, budgetMonthlyCents: 100 } }
            workflows:
              brief:
                steps:
                  - { id: gather, agentSlug: ann, taskTemplate: { title: Gather } }
                  - { id: write, agentSlug: ann, dependsOn: [gather], taskTemplate: { title: Write } }
            """);
        var run = await crew.Runtime.Workflows.StartAsync("brief");
        await crew.WorkAsync();
        await using var server = await crew.ServeAsync();
        using var served = new Visitor(server.Url);
        var task = (await crew.Tasks.ListAsync())[0];

        Assert.Contains("Gather", await served.PageAsync("/queue?status=done"));
        Assert.Contains("No tasks here", await served.PageAsync("/queue?status=failed"));
        Assert.Contains("2 of 2 steps done", await served.PageAsync("/workflows"));
        Assert.Contains($"/queue?task={task.Id}", await served.PageAsync($"/workflows?run={run.Id}"));
        Assert.Contains("gpt-4o", await served.PageAsync("/spend"));
        var transcript = await served.PageAsync($"/queue?task={task.Id}");
        Assert.Contains(WebUtility.HtmlEncode(Markup), transcript);
        Assert.DoesNotContain(Markup, transcript);
    }

    [Fact]
    public async Task The_queue_adds_and_cancels_a_task()
    {
        await using var crew = await Crew.OpenAsync();
        await using var server = await crew.ServeAsync();
        using var served = new Visitor(server.Url);

        await served.SubmitAsync("/queue", ("do", "add"), ("agent", "bob"), ("title", "Count"));
        var task = Assert.Single(await crew.Tasks.ListAsync(new() { Agent = "bob" }));
        await served.SubmitAsync($"/queue?task={task.Id}");

        Assert.Equal(TaskState.Cancelled, (await crew.Tasks.GetAsync(task.Id)).Status);
    }
}
