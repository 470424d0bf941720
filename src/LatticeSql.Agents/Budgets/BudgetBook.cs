using LatticeSql.Agents.Budgets;
using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>What has been spent, and what may be. Runs keep it by themselves.</summary>
public sealed class BudgetBook
{
    private readonly RuntimeStore _store;
    private readonly AgentRegistry _agents;
    private readonly CostLedger _costs;
    private readonly Limits _limits;

    internal BudgetBook(RuntimeStore store, AgentRegistry agents, CostLedger costs, Limits limits) =>
        (_store, _agents, _costs, _limits) = (store, agents, costs, limits);

    /// <summary>This month's spend of an agent or, with none, of all together.</summary>
    public async Task<BudgetUse> GetAsync(string? agent = null, CancellationToken cancellationToken = default)
    {
        var limit = agent is null
            ? _limits.GlobalNanos
            : (await _agents.GetAsync(agent, cancellationToken)).BudgetNanos;
        return await _limits.UseAsync(agent, limit, cancellationToken);
    }

    /// <summary>The same for all together, and then for each agent.</summary>
    public async Task<IReadOnlyList<BudgetUse>> ListMonthAsync(CancellationToken cancellationToken = default)
    {
        List<BudgetUse> uses = [await GetAsync(null, cancellationToken)];
        foreach (var (agent, _) in await _agents.ListAsync(cancellationToken))
        {
            uses.Add(await _limits.UseAsync(agent.Slug, agent.BudgetNanos, cancellationToken));
        }

        return uses;
    }

    /// <summary>Whether an agent's budgets have room for an amount, beside the calls in flight.</summary>
    public async Task<bool> CanSpendAsync(
        string agent, decimal cents = 0, CancellationToken cancellationToken = default)
    {
        var own = (await _agents.GetAsync(agent, cancellationToken)).BudgetNanos;
        var budgets = await _limits.BindingAsync(agent, own, cancellationToken);
        return await _limits.CentsLeftAsync(budgets, cancellationToken) is not { } left || (left > 0 && left >= cents);
    }

    /// <summary>Records a call that you have made yourself, and returns its cost in cents.</summary>
    /// <exception cref="LatticeException">The agent has a budget, and the model has no price.</exception>
    public Task<decimal> RecordAsync(
        string agent, string model, TokenUsage usage, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () =>
            {
                var options = _store.Options;
                var name = options.Models.Resolve(model);
                var price = options.PriceFor(await _agents.GetAsync(agent, cancellationToken), null, name);
                var charge = usage.IsPlausible
                    ? new Charge(name, usage, price?.CentsFor(usage))
                    : throw new LatticeException("A count of tokens is from 0 to 2,147,483,647.");
                await _costs.AddAsync(agent, null, _store.Now, charge, cancellationToken);
                return charge.Cents ?? 0;
            },
            cancellationToken);

    /// <summary>The spend from one day to another, both included, by day, agent and model.</summary>
    public async Task<IReadOnlyList<DailySpend>> ListAsync(
        DateOnly first, DateOnly last, CancellationToken cancellationToken = default)
    {
        var days = Query.All.Where(Filter.Gte("day", first), Filter.Lte("day", last), Filter.Gt("calls", 0));
        var rows = await _store.Db.Table(Tables.Spend)
            .QueryAsync(days.OrderBy("day").OrderBy("agent").OrderBy("model"), cancellationToken);
        return
        [
            .. rows.Select(row => new DailySpend(
                row.Get<DateOnly>("day"),
                row.Text("agent"),
                row.Text("model"),
                row.Get<long>("calls"),
                Stored.Cents(row.Get<long>("nanos")),
                Stored.Cents(row.Get<long>("estimated_nanos")),
                row.Get<long>("unpriced_calls"))),
        ];
    }
}
