using LatticeSql.Agents.Budgets;
using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Execution;

/// <summary>Ends a run with an outcome that is no fault of its task.</summary>
internal sealed class RunEndedException(RunState status, string reason) : OperationCanceledException(reason)
{
    public RunOutcome Outcome => new(status) { Error = Message };
}

/// <summary>A run's way to the database, which closes when the run is no longer this worker's.</summary>
internal sealed class RunScope(AgentRuntime runtime, TaskClaim claim)
{
    /// <summary>A call that ends in another process frees its hold without a word.</summary>
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(250);

    public AgentRuntime Runtime => runtime;

    public TaskClaim Claim => claim;

    public RuntimeOptions Options { get; } = runtime.Options;

    public Transcript Transcript { get; } = new(runtime.Store, claim.Run.Id);

    private RuntimeStore Store => runtime.Store;

    /// <summary>Runs work in a transaction that takes place only while the run holds its task.</summary>
    public Task<T> FenceAsync<T>(Func<Task<T>> work, CancellationToken cancellationToken) => Store.InsistAsync(
        async () =>
        {
            await RequireLeaseAsync(cancellationToken);
            await Transcript.SaveAsync();
            return await work();
        },
        cancellationToken);

    public async Task RequireLeaseAsync(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (!(await runtime.RunStore.WantedAsync(cancellationToken)).Contains(claim.Run.Id))
        {
            throw new RunEndedException(RunState.Lost, "It was cancelled, or has gone to another worker.");
        }
    }

    /// <summary>Opens a call once the budgets have room, waiting while only calls in flight stand in the way.</summary>
    /// <returns>The call's key, and the cents that were left before it.</returns>
    public async Task<(string Key, decimal? Left)> OpenCallAsync(
        string model, decimal most, decimal blind, CancellationToken cancellationToken)
    {
        while (true)
        {
            var change = Store.NextChange;
            if (await FenceAsync(TryOpenAsync, cancellationToken) is { } call)
            {
                return call;
            }

            await Store.WaitAsync(change, LookAgain, cancellationToken);
        }

        async Task<(string, decimal?)?> TryOpenAsync()
        {
            var own = await runtime.Limits.OwnAsync(claim.Agent.Slug, cancellationToken);
            var budgets = await runtime.Limits.BindingAsync(claim.Agent.Slug, own, cancellationToken);
            if (budgets.Find(budget => budget.IsExhausted) is { } exhausted)
            {
                throw new RunEndedException(RunState.Interrupted, exhausted.Refusal);
            }

            var left = await runtime.Limits.CentsLeftAsync(budgets, cancellationToken);
            return left <= 0 ? null : (await runtime.Costs.OpenAsync(claim.Run, model, most, blind), left);
        }
    }

    /// <param name="key">The call.</param>
    /// <param name="charges">None if it was refused, and null if its usage never came.</param>
    /// <param name="patience">Ends the wait for a locked database. The run's end then charges the estimate.</param>
    public async Task CloseCallAsync(string key, IReadOnlyList<Charge>? charges, CancellationToken patience)
    {
        await Store.InsistAsync(
            async () =>
            {
                await (charges is null ? runtime.Costs.AbandonAsync(key) : runtime.Costs.SettleAsync(key, charges));
                await Transcript.SaveAsync();
                return true;
            },
            patience);
        Store.NoteChange();
    }
}
