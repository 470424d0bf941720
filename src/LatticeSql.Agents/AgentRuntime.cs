using LatticeSql.Agents;
using LatticeSql.Agents.Budgets;
using LatticeSql.Agents.Config;
using LatticeSql.Agents.Execution;
using LatticeSql.Agents.Models;
using LatticeSql.Agents.Notifications;
using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Services;
using LatticeSql.Agents.Storage;
using LatticeSql.Agents.Tasks;
using LatticeSql.Agents.Working;

namespace LatticeSql;

/// <summary>
/// Agents and their work, in a database that any number of processes share. Keep one, for all threads.
/// </summary>
/// <remarks>A model may be called again after a crash. A task's result is recorded once.</remarks>
public sealed class AgentRuntime : IDisposable
{
    private readonly RuntimeOptions _given;
    private volatile RuntimeConfig _config = null!;

    private AgentRuntime(Lattice db, RuntimeOptions options)
    {
        (Db, _given, Store) = (db, options, new RuntimeStore(db, Hooks));
        TaskStore = new TaskStore(Store);
        Limits = new Limits(Store);
        Costs = new CostLedger(Store, Limits);
        Agents = new AgentRegistry(Store);
        RunStore = new RunStore(Store, TaskStore, Agents, Costs, Limits);
        Tasks = new TaskQueue(Store, TaskStore, Agents, RunStore, Limits);
        Runs = new RunLog(Store, RunStore);
        Budgets = new BudgetBook(Store, Agents, Costs, Limits);
        Workflows = new WorkflowEngine(Store, TaskStore, Agents);
        (Channels, Connectors, Outbox) = (new(this), new(Store), new(Store));
        Notifications = new NotificationQueue(Store, Outbox, Channels);
        TaskStore.Consequences.Add(Outbox.FollowAsync);
        Schedules = new Scheduler(Store, Agents, Tasks, Workflows, Connectors);
        (Users, Conversations, Secrets) = (new(Store), new(Store), new(Store));
        Briefings = new Briefings(this);
        Hooks.Error += (_, error) => options.Logger.Failed(error.Message);
    }

    /// <summary>The database.</summary>
    public Lattice Db { get; }

    /// <summary>The options in use.</summary>
    public RuntimeOptions Options => Store.Options;

    /// <summary>What happens in this process.</summary>
    public HookBus Hooks { get; } = new();

    /// <summary>The agents.</summary>
    public AgentRegistry Agents { get; }

    /// <summary>Their queue.</summary>
    public TaskQueue Tasks { get; }

    /// <summary>Their attempts.</summary>
    public RunLog Runs { get; }

    /// <summary>Their spend.</summary>
    public BudgetBook Budgets { get; }

    /// <summary>Tasks that build on each other.</summary>
    public WorkflowEngine Workflows { get; }

    /// <summary>Tasks and workflows at set times.</summary>
    public Scheduler Schedules { get; }

    /// <summary>Where people reach them.</summary>
    public ChannelRegistry Channels { get; }

    /// <summary>What goes out through those channels.</summary>
    public NotificationQueue Notifications { get; }

    /// <summary>Outside services that become rows.</summary>
    public ConnectorRegistry Connectors { get; }

    /// <summary>The people whom they talk to.</summary>
    public UserRegistry Users { get; }

    /// <summary>State of your own for each conversation.</summary>
    public ConversationStore Conversations { get; }

    /// <summary>Encrypted values.</summary>
    public SecretStore Secrets { get; }

    internal RuntimeStore Store { get; }

    internal TaskStore TaskStore { get; }

    internal RunStore RunStore { get; }

    internal CostLedger Costs { get; }

    internal Limits Limits { get; }

    internal Briefings Briefings { get; }

    internal Outbox Outbox { get; }

    internal ModelRouter Router => _config.Router;

    internal string? FirstConfiguredAgent => _config.Agents.Keys.FirstOrDefault();

    /// <summary>
    /// Reads the config, and stores its agents, workflows and schedules in place of its earlier ones.
    /// </summary>
    /// <param name="db">Opened with <see cref="AgentSetup.WithAgents"/>. It stays yours to dispose.</param>
    /// <param name="options">What the config cannot say, and defaults for what it can.</param>
    /// <param name="cancellationToken">Cancels the opening.</param>
    public static async Task<AgentRuntime> OpenAsync(
        Lattice db, RuntimeOptions? options = null, CancellationToken cancellationToken = default)
    {
        if (!db.Options.AuditTables.Contains(Tables.Task))
        {
            throw new LatticeException("The database lacks the runtime's tables. Call WithAgents() before opening it.");
        }

        var runtime = new AgentRuntime(db, options ?? new());
        await runtime.TakeAsync(RuntimeConfig.Read(db.Config, runtime._given), cancellationToken);
        db.Audit += runtime.OnAudit;
        return runtime;
    }

    /// <summary>Is a worker until it is cancelled. Its runs then stop, and their tasks go back to the queue.</summary>
    /// <remarks>It first does <see cref="CheckAsync"/>. After that no failure ends it.</remarks>
    public Task RunAsync(CancellationToken cancellationToken) => WorkAsync(endsWhenIdle: false, cancellationToken);

    /// <summary>
    /// Is a worker until nothing runs anywhere, no task can start, and no retry is due within minutes. It sends
    /// and syncs what is due, but listens on no channel.
    /// </summary>
    public Task RunUntilIdleAsync(CancellationToken cancellationToken = default) =>
        WorkAsync(endsWhenIdle: true, cancellationToken);

    /// <summary>Refuses a config whose agents could not run here, for want of a model, a price or an adapter.</summary>
    public Task CheckAsync(CancellationToken cancellationToken = default) =>
        new Readiness(this, _config, cancellationToken).CheckAsync();

    /// <summary>Asks each provider, channel and connector whether its credentials work, for up to 10 seconds.</summary>
    public Task<IReadOnlyList<ServiceHealth>> CheckCredentialsAsync(CancellationToken cancellationToken = default) =>
        CredentialCheck.RunAsync(this, cancellationToken);

    /// <summary>The models that the providers offer, as <c>provider/model</c>. A local server is asked.</summary>
    public Task<IReadOnlyList<string>> ListModelsAsync(CancellationToken cancellationToken = default) =>
        Router.ListAsync(cancellationToken);

    /// <summary>The events of all processes, newest first.</summary>
    /// <param name="agent">Only those about this agent.</param>
    /// <param name="limit">No more than this many.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public Task<IReadOnlyList<ActivityEntry>> ActivityAsync(
        string? agent = null, int limit = 50, CancellationToken cancellationToken = default) =>
        Db.Table<ActivityEntry>(Tables.Activity).QueryAsync(
            (agent is null ? Query.All : Query.All.Where(new { agent })).OrderByDescending("id").Take(limit),
            cancellationToken);

    /// <summary>Stops listening to the database. Cancel its workers first.</summary>
    public void Dispose() => Db.Audit -= OnAudit;

    /// <summary>Takes a changed config over. If it is wrong, the old one stays.</summary>
    internal async Task ReloadAsync(CancellationToken cancellationToken)
    {
        var config = RuntimeConfig.Read(Db.Config, _given);
        await new Readiness(this, config, cancellationToken).CheckAsync();
        await TakeAsync(config, cancellationToken);
    }

    private async Task TakeAsync(RuntimeConfig config, CancellationToken cancellationToken)
    {
        await new ConfigSync(this, config, cancellationToken).RunAsync();
        (_config, Store.Options) = (config, config.Options);
        Channels.Roster.Follow(config.Channels);
        Connectors.Roster.Follow(config.Connectors);
    }

    private async Task WorkAsync(bool endsWhenIdle, CancellationToken cancellationToken)
    {
        await CheckAsync(cancellationToken);
        await Task.Run(() => new Worker(this, endsWhenIdle).RunAsync(cancellationToken), cancellationToken);
    }

    private void OnAudit(object? sender, AuditEvent write) => _ = Store.AnnounceAsync(new AuditWritten(write));
}
