using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Budgets;

/// <summary>Holds this month's spend against the budgets.</summary>
internal sealed class Limits(RuntimeStore store)
{
    public DateOnly Month => new(store.Now.Year, store.Now.Month, 1);

    public long? GlobalNanos =>
        store.Options.Budget.GlobalMonthlyCents is > 0 and { } cents ? Stored.Nanos(cents) : null;

    /// <param name="agent">Null for all together.</param>
    /// <param name="limit">The budget.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public async Task<BudgetUse> UseAsync(string? agent, long? limit, CancellationToken cancellationToken)
    {
        var spent = await SumAsync("nanos", $"{Tables.Spend} WHERE day >= :month", agent, cancellationToken);
        return new(agent, Stored.Cents(spent), limit is null ? null : Stored.Cents(limit.Value));
    }

    /// <summary>An agent's own budget as it is now.</summary>
    public async Task<long?> OwnAsync(string agent, CancellationToken cancellationToken) =>
        (await store.FirstAsync($"SELECT budget_nanos FROM {Tables.Agent} WHERE slug = ?", agent, cancellationToken))
            ?.Get<long?>("budget_nanos");

    /// <summary>The budgets that bind an agent: its own and the global one, as far as they are set.</summary>
    public async Task<List<BudgetUse>> BindingAsync(string agent, long? own, CancellationToken cancellationToken)
    {
        List<BudgetUse> budgets = [];
        foreach (var (scope, limit) in new[] { (agent, own), (null, GlobalNanos) }.Where(budget => budget.Item2 > 0))
        {
            budgets.Add(await UseAsync(scope, limit, cancellationToken));
        }

        return budgets;
    }

    public async Task<BudgetUse?> ExhaustedAsync(string agent, long? own, CancellationToken cancellationToken) =>
        (await BindingAsync(agent, own, cancellationToken)).Find(budget => budget.IsExhausted);

    /// <summary>The least that is left of some budgets if every call in flight costs what is held for it.</summary>
    public async Task<decimal?> CentsLeftAsync(List<BudgetUse> budgets, CancellationToken cancellationToken)
    {
        List<decimal?> left = [];
        foreach (var budget in budgets)
        {
            var held =
                await SumAsync("held_nanos", $"{Tables.Cost} WHERE state = 'open'", budget.Agent, cancellationToken);
            left.Add(budget.LimitCents - budget.SpentCents - Stored.Cents(held));
        }

        return left.Min();
    }

    /// <summary>Raises the events that an agent's budgets have come to. Call it in a turn of the store.</summary>
    public async Task AlertAsync(string agent, CancellationToken cancellationToken)
    {
        foreach (var budget in await BindingAsync(agent, await OwnAsync(agent, cancellationToken), cancellationToken))
        {
            if (budget.SpentCents * 100 >= budget.LimitCents * store.Options.Budget.WarnPercent)
            {
                await RaiseOnceAsync(new BudgetWarning(budget), budget, cancellationToken);
            }

            if (budget.IsExhausted)
            {
                await RaiseOnceAsync(new BudgetExceeded(budget), budget, cancellationToken);
            }
        }
    }

    private async Task RaiseOnceAsync(RuntimeEvent alert, BudgetUse budget, CancellationToken cancellationToken)
    {
        var key = new
        {
            month = Month,
            agent = budget.Agent ?? "",
            @event = alert.Name,
            limit_nanos = Stored.Nanos(budget.LimitCents!.Value),
        };
        if (await store.Db.Table(Tables.Alert).LinkAsync(key, upsert: false, cancellationToken))
        {
            await store.RecordAsync(alert, cancellationToken);
        }
    }

    private async Task<long> SumAsync(string column, string rows, string? agent, CancellationToken cancellationToken)
    {
        var sql =
            $"SELECT CAST(sum({column}) AS BIGINT) AS nanos FROM {rows}{(agent is null ? "" : " AND agent = :agent")}";
        return (await store.FirstAsync(sql, new { month = Month, agent }, cancellationToken))!.Get<long?>("nanos") ?? 0;
    }
}
