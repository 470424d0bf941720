using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>The agents of all workers on one database.</summary>
public sealed class AgentRegistry
{
    private readonly RuntimeStore _store;

    internal AgentRegistry(RuntimeStore store) => (_store, Table) = (store, new(store, Tables.Agent, "agent"));

    internal DefinitionTable<AgentDefinition> Table { get; }

    /// <summary>Adds an agent, or replaces the one with its slug, which keeps its tasks and its pause.</summary>
    public Task RegisterAsync(AgentDefinition agent, CancellationToken cancellationToken = default) =>
        PutAsync(agent, isConfigured: false, cancellationToken);

    /// <summary>The agent with a slug, or null.</summary>
    public async Task<RegisteredAgent?> FindAsync(string slug, CancellationToken cancellationToken = default) =>
        await Table.FindAsync(slug, cancellationToken) is { } row ? Read(row) : null;

    /// <summary>All agents, by slug.</summary>
    public async Task<IReadOnlyList<RegisteredAgent>> ListAsync(CancellationToken cancellationToken = default) =>
        [.. (await Table.ListAsync(cancellationToken)).Select(Read)];

    /// <summary>Starts no more of its tasks. A run that is under way goes on.</summary>
    public Task PauseAsync(string slug, CancellationToken cancellationToken = default) =>
        ChangeAsync(slug, "is_paused", true, "agent.paused", cancellationToken);

    /// <summary>Ends a pause.</summary>
    public Task ResumeAsync(string slug, CancellationToken cancellationToken = default) =>
        ChangeAsync(slug, "is_paused", false, "agent.resumed", cancellationToken);

    /// <summary>Soft-deletes an agent. Its tasks wait until it is registered again.</summary>
    public Task RemoveAsync(string slug, CancellationToken cancellationToken = default) =>
        ChangeAsync(slug, "deleted_at", _store.Now, "agent.removed", cancellationToken);

    internal async Task<AgentDefinition> GetAsync(string slug, CancellationToken cancellationToken) =>
        Read(await Table.GetAsync(slug, cancellationToken)).Definition;

    internal Task PutAsync(AgentDefinition agent, bool isConfigured, CancellationToken cancellationToken)
    {
        agent.Check();
        var columns = Row.From(new
        {
            name = agent.Name ?? agent.Slug,
            role = agent.Role,
            adapter = agent.AdapterName,
            model = agent.Model,
            budget_nanos = agent.BudgetNanos,
        });
        return _store.WriteAsync(
            async () =>
            {
                await Table.PutAsync(agent.Slug, agent, columns, isConfigured, cancellationToken);
                await _store.RecordAsync(new AgentChanged("agent.registered", agent.Slug), cancellationToken);
            },
            cancellationToken);
    }

    private static RegisteredAgent Read(Row row) =>
        new(DefinitionTable<AgentDefinition>.Read(row), row.Get<bool>("is_paused"));

    private Task ChangeAsync(
        string slug, string column, object value, string name, CancellationToken cancellationToken) =>
        _store.WriteAsync(
            async () =>
            {
                await Table.SetAsync(slug, column, value, cancellationToken);
                await _store.RecordAsync(new AgentChanged(name, slug), cancellationToken);
            },
            cancellationToken);
}
