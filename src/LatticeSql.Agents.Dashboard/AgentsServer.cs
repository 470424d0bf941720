using LatticeSql.Agents.Dashboard;

namespace LatticeSql;

/// <summary>Puts an agent runtime on a <see cref="LatticeServer"/>. The server runs no tasks; workers do.</summary>
public static class AgentsServer
{
    /// <summary>These options with its pages and, unless the config's <c>mcp.tasks</c> is false, its tools.</summary>
    public static ServerOptions WithAgents(this ServerOptions options, AgentRuntime runtime)
    {
        var parameters = new Dictionary<string, object> { [nameof(QueuePage.Runtime)] = runtime };
        var hasTools = runtime.Db.Config?["mcp"]?["tasks"]?.Flag() != false;
        return options with
        {
            Tools = [.. options.Tools, .. hasTools ? TaskTools.Create(runtime) : []],
            Follows = [.. options.Follows, runtime.Db],
            Pages =
            [
                .. options.Pages,
                new(Links.Queue, "Queue", typeof(QueuePage))
                {
                    Parameters = parameters,
                    Post = form => ActAsync(runtime, form),
                },
                new(Links.Workflows, "Workflows", typeof(WorkflowsPage)) { Parameters = parameters },
                new(Links.Spend, "Spend", typeof(SpendPage)) { Parameters = parameters },
                new(Links.Channels, "Channels", typeof(ChannelsPage))
                {
                    Parameters = parameters,
                    Post = form => RetryAsync(runtime, form),
                },
            ],
        };
    }

    private static async Task<PageOutcome> RetryAsync(AgentRuntime runtime, PageRequest form)
    {
        await runtime.Notifications.RetryAsync(form["notification"], form.CancellationToken);
        return new PageOutcome("It is queued again.");
    }

    private static async Task<PageOutcome> ActAsync(AgentRuntime runtime, PageRequest form)
    {
        var (agent, token) = (form["agent"], form.CancellationToken);
        var (work, done) = form["do"] switch
        {
            "add" => (runtime.Tasks.AddAsync(new(agent, form["title"]), token), "The task is added."),
            "cancel" => (runtime.Tasks.CancelAsync(form["task"], token), "The task is cancelled."),
            "pause" => (runtime.Agents.PauseAsync(agent, token), $"{agent} is paused."),
            "resume" => (runtime.Agents.ResumeAsync(agent, token), $"{agent} is resumed."),
            _ => throw new LatticeException("The form names no action. Load it again."),
        };
        await work;
        return new PageOutcome(done);
    }
}
