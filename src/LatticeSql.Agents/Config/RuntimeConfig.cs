using LatticeSql.Agents.Models;

namespace LatticeSql.Agents.Config;

/// <summary>The runtime's sections of one config, laid over the options that code has given.</summary>
internal sealed class RuntimeConfig
{
    private RuntimeConfig(Setting? root, RuntimeOptions given)
    {
        Root = root;
        Options = given with
        {
            Runs = root?["runs"] is { } runs ? ReadRuns(runs, given.Runs) : given.Runs,
            Models = root?["models"] is { } models ? ModelsReader.Read(models, given.Models) : given.Models,
            Budget = root?["budget"] is { } budget ? ReadBudget(budget, given.Budget) : given.Budget,
        };
        Options.Check();
        var providers = ModelsReader.ReadProviders(root?["providers"], given);
        Router = new ModelRouter(Options.Models, () => [.. given.Providers, .. providers.Select(create => create())]);
        Agents = Listing.Read(root?["agents"], AgentReader.Read);
        Workflows = Listing.Read(root?["workflows"], WorkflowReader.Read);
        Schedules = Listing.Read(root?["schedules"], ScheduleReader.Read);
        Channels = Entry.Read(root?["channels"], "channel", given.ChannelTypes);
        Connectors = Entry.Read(root?["connectors"], "connector", given.ConnectorTypes);
    }

    public Setting? Root { get; }

    public RuntimeOptions Options { get; }

    public ModelRouter Router { get; }

    public Dictionary<string, Placed<AgentDefinition>> Agents { get; }

    public Dictionary<string, Placed<WorkflowDefinition>> Workflows { get; }

    public Dictionary<string, Placed<ScheduleDefinition>> Schedules { get; }

    public Dictionary<string, Entry<ChatChannel>> Channels { get; }

    public Dictionary<string, Entry<Connector>> Connectors { get; }

    public static RuntimeConfig Read(Setting? root, RuntimeOptions given) => new(root, given);

    private static BudgetOptions ReadBudget(Setting section, BudgetOptions usual) => usual with
    {
        GlobalMonthlyCents =
            section.Only("globalMonthlyCents", "warnPercent")["globalMonthlyCents"]?.Amount()
                ?? usual.GlobalMonthlyCents,
        WarnPercent = section["warnPercent"]?.Number(1, 100) ?? usual.WarnPercent,
    };

    private static RunOptions ReadRuns(Setting section, RunOptions usual)
    {
        section.Only(
            "leaseSeconds", "timeoutSeconds", "callTimeoutSeconds", "maxRetries", "maxIterations", "maxOutputTokens",
            "contextTokens", "concurrency");
        return new RunOptions
        {
            Lease = section["leaseSeconds"]?.Seconds() ?? usual.Lease,
            Timeout = section["timeoutSeconds"]?.Seconds() ?? usual.Timeout,
            CallTimeout = section["callTimeoutSeconds"]?.Seconds() ?? usual.CallTimeout,
            MaxRetries = section["maxRetries"]?.Number(0) ?? usual.MaxRetries,
            MaxIterations = section["maxIterations"]?.Number(1) ?? usual.MaxIterations,
            MaxOutputTokens = section["maxOutputTokens"]?.Number(1) ?? usual.MaxOutputTokens,
            ContextTokens = section["contextTokens"]?.Number(1) ?? usual.ContextTokens,
            Concurrency = section["concurrency"]?.Number(1) ?? usual.Concurrency,
        };
    }
}
