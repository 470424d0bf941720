using System.CommandLine;

namespace LatticeSql.Cli.Commands.Agents;

internal static class AgentsCommand
{
    private static readonly Argument<string> Slug = new("slug") { Description = "The agent." };

    public static Command Create() => new("agents", "The agent runtime: a worker, its tasks, workflows and spend.")
    {
        RunCommand.Create(),
        new Command("list", "Show the agents.").OnRuntime(ListAsync),
        new Command("pause", "Start no more of an agent's tasks.") { Slug }.OnRuntime(
            (call, token) => call.DoneAsync(call.Runtime.Agents.PauseAsync(call[Slug], token), "Paused.")),
        new Command("resume", "End an agent's pause.") { Slug }.OnRuntime(
            (call, token) => call.DoneAsync(call.Runtime.Agents.ResumeAsync(call[Slug], token), "Resumed.")),
        TaskCommands.Create(),
        WorkflowCommands.Create(),
        ScheduleCommands.Create(),
        ChannelCommands.Channels(),
        ChannelCommands.Notifications(),
        ConnectorCommands.Connectors(),
        ConnectorCommands.Sync(),
        ConnectorCommands.Mail(),
        SpendCommand.Create(),
        SecretCommands.Create(),
        PeopleCommands.Users(),
        PeopleCommands.Conversations(),
        new Command("log", "Show what has happened, newest first.")
        {
            AgentFlags.Agent,
            AgentFlags.Limit,
        }.OnRuntime(LogAsync),
        new Command("models", "Show the providers' models.").OnRuntime(async (call, token) =>
            await call.PrintAsync((await call.Runtime.ListModelsAsync(token)).Select(model => new { model }))),
    };

    private static async Task ListAsync(RuntimeCall call, CancellationToken cancellationToken) => await call.PrintAsync(
        from agent in await call.Runtime.Agents.ListAsync(cancellationToken)
        let known = agent.Definition
        select new
        {
            slug = known.Slug,
            name = known.Name,
            adapter = known.AdapterName,
            model = known.Model,
            status = agent.IsPaused ? "paused" : "active",
        });

    private static async Task LogAsync(RuntimeCall call, CancellationToken cancellationToken)
    {
        var (agent, limit) = (call.Parsed.GetValue(AgentFlags.Agent), call.Parsed.Number(AgentFlags.Limit, least: 0));
        await call.PrintAsync(
            from entry in await call.Runtime.ActivityAsync(agent, limit ?? 50, cancellationToken)
            select new
            {
                at = entry.CreatedAt,
                @event = entry.Event,
                agent = entry.Agent,
                subject = entry.Subject,
                summary = entry.Summary
            });
    }
}
