using LatticeSql.Agents.Working;

namespace LatticeSql.Agents.Config;

/// <summary>Finds at the start, and with its line, what would otherwise fail every run of an agent.</summary>
internal sealed class Readiness(AgentRuntime runtime, RuntimeConfig config, CancellationToken cancellationToken)
{
    private RuntimeOptions Options => config.Options;

    public async Task CheckAsync()
    {
        _ = config.Router.Providers;
        var models = config.Root?["models"];
        List<Setting?> named =
        [
            models?["default"],
            .. models?["routing"]?.Entries() ?? [],
            .. models?["fallbackChain"]?.OneOrMore() ?? [],
        ];
        foreach (var name in named.OfType<Setting>().Where(name => !Options.Models.Aliases.ContainsKey(name.Name())))
        {
            await name.BlameAsync(() => config.Router.ResolveAsync(name.Name(), cancellationToken));
        }

        foreach (var (agent, place) in config.Agents.Values)
        {
            await CheckAsync(agent, place);
        }

        foreach (var step in config.Workflows.Values.SelectMany(workflow => workflow.Place.Required("steps").Items()))
        {
            await RequireAgentAsync(step.Required("agentSlug"));
        }

        foreach (var (schedule, place) in config.Schedules.Values)
        {
            await CheckAsync(schedule, place);
        }

        _ = config.Connectors.Values.Select(connector => connector.Made.Value).ToList();
        foreach (var channel in config.Channels.Values.Select(channel => channel.Made.Value))
        {
            var agent = config.Root!["channels"]![channel.Options.Name]?["agent"];
            await (agent is null ? Task.CompletedTask : RequireAgentAsync(agent));
        }
    }

    private async Task CheckAsync(AgentDefinition agent, Setting place)
    {
        if (agent.AdapterName != AgentDefinition.External && Worker.AdapterNamed(Options, agent.AdapterName) is null)
        {
            place.Required("adapter").OneOf("adapter", ["api", "cli", "external", .. Options.Adapters.Keys]);
            throw place.Required("adapter").Error("Write it in lower case.");
        }

        foreach (var other in place["delegatesTo"]?.OneOrMore() ?? [])
        {
            await RequireAgentAsync(other);
        }

        foreach (var name in place["sendsThrough"]?.OneOrMore() ?? [])
        {
            if (!RequireConnector(name).CreateSendingTools(runtime.Db).Any())
            {
                throw name.Error($"'{name.Name()}' sends nothing. Name a connector for mail.");
            }
        }

        if (agent.AdapterName == AgentDefinition.Api)
        {
            await (place["model"] ?? place).BlameAsync(() => CheckModelsAsync(agent));
        }

        // An agent that is not stored yet cannot be bound to itself.
        if (await runtime.Agents.FindAsync(agent.Slug, cancellationToken) is not null)
        {
            await (place["allow"] ?? place["entity"] ?? place)
                .BlameAsync(() => runtime.Briefings.ViewOf(agent).TablesAsync(cancellationToken));
        }
    }

    private async Task CheckModelsAsync(AgentDefinition agent)
    {
        foreach (var purpose in Options.Models.Routing.Keys.Prepend(ModelOptions.UsualPurpose))
        {
            var chain = await config.Router.ChainAsync(agent.Model, purpose, cancellationToken);
            chain.ForEach(model => Options.PriceFor(agent, model.Provider.Name, model.Name));
        }
    }

    private async Task CheckAsync(ScheduleDefinition schedule, Setting place)
    {
        string[] own = [ScheduleDefinition.Wakeup, ScheduleDefinition.RunWorkflow, ScheduleDefinition.SyncConnector];
        if (schedule.Action == ScheduleDefinition.Wakeup)
        {
            await RequireAgentAsync(place.Required("actionConfig").Required("agentSlug"));
        }
        else if (schedule.Action == ScheduleDefinition.SyncConnector)
        {
            RequireConnector(place.Required("actionConfig").Only("connector").Required("connector"));
        }
        else if (!own.Contains(schedule.Action) && own.Any(action => Spelling.Distance(schedule.Action, action) <= 2))
        {
            throw place.Required("action").Error($"Unknown action. {Spelling.Suggest(schedule.Action, own)}");
        }
        else if (!own.Contains(schedule.Action) && !runtime.Hooks.HasHandlerNamed(schedule.Action))
        {
            Options.Logger.Warn(place.Required("action").Error("No hook in this process handles it.").Message);
        }
    }

    private Connector RequireConnector(Setting name) => config.Connectors.GetValueOrDefault(name.Name())?.Made.Value
        ?? name.Blame(() => runtime.Connectors.Get(name.Name()));

    private async Task RequireAgentAsync(Setting name)
    {
        if (!config.Agents.ContainsKey(name.Name())
            && await runtime.Agents.FindAsync(name.Name(), cancellationToken) is null)
        {
            throw name.Error($"There is no agent '{name.Name()}'. {Spelling.Suggest(name.Name(), config.Agents.Keys)}");
        }
    }
}
