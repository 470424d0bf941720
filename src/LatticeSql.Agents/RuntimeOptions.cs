using System.Collections.Immutable;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace LatticeSql;

/// <summary>How an <see cref="AgentRuntime"/> works. What the config says is laid over it.</summary>
public sealed record RuntimeOptions
{
    /// <summary>The bounds of runs.</summary>
    public RunOptions Runs { get; init; } = new();

    /// <summary>Aliases, routing, fallbacks and prices.</summary>
    public ModelOptions Models { get; init; } = new();

    /// <summary>The global budget.</summary>
    public BudgetOptions Budget { get; init; } = new();

    /// <summary>Providers besides the config's, which are asked first.</summary>
    public IReadOnlyList<ModelProvider> Providers { get; init; } = [];

    /// <summary>Makes the providers that the config names, by type. Each vendor's package adds its own.</summary>
    internal ImmutableDictionary<string, Func<ProviderOptions, ModelProvider>> ProviderTypes { get; private init; } =
        [];

    /// <summary>Makes the channels that the config names, by type.</summary>
    internal ImmutableDictionary<string, Func<Setting, ChatChannel>> ChannelTypes { get; private init; } = [];

    /// <summary>Makes the connectors that the config names, by type.</summary>
    internal ImmutableDictionary<string, Func<Setting, Connector>> ConnectorTypes { get; private init; } = [];

    /// <summary>Ways to do a task besides <c>api</c> and <c>cli</c>, by the name that agents give.</summary>
    public IReadOnlyDictionary<string, IAgentAdapter> Adapters { get; init; } = new Dictionary<string, IAgentAdapter>();

    /// <summary>Gives a run more tools.</summary>
    public Func<TaskClaim, IEnumerable<AIFunction>>? Tools { get; init; }

    /// <summary>Gets what a worker does, and the failures that have no caller to reach.</summary>
    public ILogger Logger { get; init; } = NullLogger.Instance;

    /// <summary>These options with one more type of provider.</summary>
    public RuntimeOptions WithProviderType(string type, Func<ProviderOptions, ModelProvider> create) =>
        this with { ProviderTypes = ProviderTypes.SetItem(type, create) };

    /// <summary>These options with one more type of channel, which is made from its entry in the config.</summary>
    public RuntimeOptions WithChannelType(string type, Func<Setting, ChatChannel> create) =>
        this with { ChannelTypes = ChannelTypes.SetItem(type, create) };

    /// <summary>These options with one more type of connector, which is made from its entry in the config.</summary>
    public RuntimeOptions WithConnectorType(string type, Func<Setting, Connector> create) =>
        this with { ConnectorTypes = ConnectorTypes.SetItem(type, create) };

    internal bool Limits(AgentDefinition agent) => agent.BudgetMonthlyCents > 0 || Budget.GlobalMonthlyCents > 0;

    /// <summary>Null only for a model with no price that no budget counts.</summary>
    internal ModelPrice? PriceFor(AgentDefinition agent, string? provider, string model) =>
        Models.PriceOf(provider, model) ?? (!Limits(agent) ? null : throw new LatticeException(
            $"'{model}' has no price, so no budget could hold '{agent.Slug}' back. Give one under models.prices, " +
            $"as \"{model}\": {{ input: 3, output: 15 }} in dollars for a million tokens. 0 is free."));

    internal void Check()
    {
        Runs.Check();
        Models.Check();
        BudgetOptions.CheckLimit(Budget.GlobalMonthlyCents);
    }
}
