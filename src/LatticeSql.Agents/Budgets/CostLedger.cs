using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Budgets;

/// <summary>What a call has cost, as far as that is known.</summary>
/// <param name="Model">The model.</param>
/// <param name="Usage">Its tokens.</param>
/// <param name="Cents">Null if it has no price.</param>
internal sealed record Charge(string Model, TokenUsage Usage, decimal? Cents);

/// <summary>
/// A row for each call, and their sums by day. A call is <c>open</c> before it starts, so that every worker counts it.
/// It ends <c>exact</c>, <c>unpriced</c>, or <c>estimated</c> if its usage never came. Call these in a turn of the
/// store.
/// </summary>
internal sealed class CostLedger(RuntimeStore store, Limits limits)
{
    private const string Post = $"""
        INSERT INTO {Tables.Spend} AS s
            (day, agent, model, calls, nanos, estimated_nanos, unpriced_calls, dearest_nanos)
        VALUES (:day, :agent, :model, :calls, :nanos, :estimated, :unpriced, :dearest)
        ON CONFLICT (day, agent, model) DO UPDATE SET
          calls = s.calls + excluded.calls, nanos = s.nanos + excluded.nanos,
          estimated_nanos = s.estimated_nanos + excluded.estimated_nanos,
          unpriced_calls = s.unpriced_calls + excluded.unpriced_calls,
          dearest_nanos = CASE WHEN excluded.dearest_nanos > s.dearest_nanos
            THEN excluded.dearest_nanos ELSE s.dearest_nanos END
        """;

    private Table<Row> Costs => store.Db.Table(Tables.Cost);

    /// <summary>Opens a call, and returns its key.</summary>
    /// <param name="run">Its run.</param>
    /// <param name="model">Its model.</param>
    /// <param name="most">What it should cost at most. The dearest call of the last month raises that.</param>
    /// <param name="blind">What is held for it while no call to the model has shown what one costs.</param>
    public async Task<string> OpenAsync(AgentRun run, string model, decimal most, decimal blind)
    {
        var dearest = (await store.FirstAsync(
            $"SELECT max(dearest_nanos) AS nanos FROM {Tables.Spend} WHERE day >= :since AND model = :model",
            new { since = DateOnly.FromDateTime(store.Now.UtcDateTime).AddMonths(-1), model },
            CancellationToken.None))!.Get<long?>("nanos") ?? 0;
        var nanos = Math.Max(Stored.Nanos(most), dearest);
        return await Costs.InsertAsync(new
        {
            agent = run.Agent,
            run_id = run.Id,
            model,
            state = "open",
            nanos,
            held_nanos = dearest > 0 ? nanos : Math.Max(nanos, Stored.Nanos(blind)),
            created_at = store.Now,
        });
    }

    /// <summary>
    /// Replaces a call by what it has cost, even if its run was given up meanwhile: the money is spent.
    /// </summary>
    public async Task SettleAsync(string key, IReadOnlyList<Charge> charges)
    {
        if (await Costs.GetAsync(key) is not { } call)
        {
            return;
        }

        await Costs.DeleteAsync(key);
        if (call.Text("state") != "open")
        {
            await PostAsync(call, sign: -1, CancellationToken.None);
        }

        foreach (var charge in charges)
        {
            var at = call.Get<DateTimeOffset>("created_at");
            await AddAsync(call.Text("agent"), call.Text("run_id"), at, charge, CancellationToken.None);
        }
    }

    public async Task AddAsync(
        string agent, string? runId, DateTimeOffset at, Charge charge, CancellationToken cancellationToken)
    {
        var call = Row.From(new
        {
            agent,
            run_id = runId,
            model = charge.Model,
            state = charge.Cents is null ? "unpriced" : "exact",
            nanos = Stored.Nanos(charge.Cents ?? 0),
            created_at = at,
            input_tokens = charge.Usage.Input,
            output_tokens = charge.Usage.Output,
            cache_read_tokens = charge.Usage.CacheRead,
            cache_write_tokens = charge.Usage.CacheWrite + charge.Usage.CacheWriteHour,
        });
        await Costs.InsertAsync(call, cancellationToken);
        await PostAsync(call, sign: 1, cancellationToken);
    }

    /// <summary>Charges the estimate for a call that the service may have billed.</summary>
    public Task AbandonAsync(string key) => AbandonAsync(Filter.Eq("id", key), CancellationToken.None);

    public Task AbandonAllAsync(string runId, CancellationToken cancellationToken) =>
        AbandonAsync(Filter.Eq("run_id", runId), cancellationToken);

    private async Task AbandonAsync(Filter which, CancellationToken cancellationToken)
    {
        var open = Query.All.Where(which, Filter.Eq("state", "open"));
        foreach (var call in await Costs.QueryAsync(open, cancellationToken))
        {
            await Costs.UpdateAsync(call["id"]!, new { state = "estimated", held_nanos = 0 }, cancellationToken);
            await PostAsync(call.With("state", "estimated"), sign: 1, cancellationToken);
        }
    }

    private async Task PostAsync(Row call, int sign, CancellationToken cancellationToken)
    {
        var (state, nanos) = (call.Text("state"), sign * call.Get<long>("nanos"));
        var sums = new
        {
            day = DateOnly.FromDateTime(call.Get<DateTimeOffset>("created_at").UtcDateTime),
            agent = call.Text("agent"),
            model = call.Text("model"),
            calls = sign,
            nanos,
            estimated = state == "estimated" ? nanos : 0,
            unpriced = state == "unpriced" ? sign : 0,
            dearest = state == "exact" ? nanos : 0,
        };
        await store.Db.ExecuteAsync(Post, sums, cancellationToken);
        if (sign > 0)
        {
            await limits.AlertAsync(sums.agent, cancellationToken);
        }
    }
}
