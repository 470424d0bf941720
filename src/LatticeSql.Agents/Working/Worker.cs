using LatticeSql.Agents.Commands;
using LatticeSql.Agents.Execution;
using LatticeSql.Agents.Hooks;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Working;

/// <summary>
/// Sleeps until a commit or a due time, and then looks at the database: it holds no state that another worker would
/// miss. Each look only reads unless there is something to do.
/// </summary>
internal sealed class Worker(AgentRuntime runtime, bool endsWhenIdle)
{
    /// <summary>Bounds the wait for what nothing announces: a new month, or a clock that is set.</summary>
    private static readonly TimeSpan LongestSleep = TimeSpan.FromSeconds(30);

    /// <summary>
    /// While many runs commit, a look after each commit would cost every worker more than the runs do.
    /// </summary>
    private static readonly TimeSpan BusyPause = TimeSpan.FromMilliseconds(50);

    private static readonly TimeSpan OutagePause = TimeSpan.FromSeconds(1);

    private static readonly Dictionary<string, IAgentAdapter> BuiltIn =
        new() { [AgentDefinition.Api] = new ApiAdapter(), [AgentDefinition.Cli] = new CliAdapter() };

    private readonly List<ActiveRun> _runs = [];
    private readonly HookQueue _hooks = new(runtime.Hooks);
    private Setting? _config = runtime.Db.Config;
    private string? _lastComplaint;
    private volatile bool _isBusy;

    private RuntimeStore Store => runtime.Store;

    public static IAgentAdapter? AdapterNamed(RuntimeOptions options, string name) =>
        options.Adapters.GetValueOrDefault(name) ?? BuiltIn.GetValueOrDefault(name);

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        Store.Detached.Value = _hooks;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using var commentary = Commentary.Start(runtime);
        var errands = new Errands(runtime, listens: !endsWhenIdle);
        var following = FollowCommitsAsync(ending.Token);
        runtime.Db.Reloaded += OnReloaded;
        try
        {
            while (true)
            {
                var change = Store.NextChange;
                if (await LookAsync(errands, ending.Token) is not { } sleep)
                {
                    return;
                }

                await Store.WaitAsync(change, sleep, ending.Token);
            }
        }
        finally
        {
            runtime.Db.Reloaded -= OnReloaded;
            await ending.CancelAsync();
            _runs.ForEach(run => run.Stop(RunState.Interrupted, "Its worker was stopped."));
            await Task.WhenAll([.. _runs.Select(run => run.Ended), following, errands.DisposeAsync().AsTask()])
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await _hooks.CloseAsync();
        }
    }

    private void OnReloaded(object? sender, EventArgs reloaded) => Store.NoteChange();

    private bool Accepts(string slug, string adapter) =>
        AdapterNamed(runtime.Options, adapter) is not null && !_runs.Exists(run => run.Claim.Agent.Slug == slug);

    /// <summary>Does all that is due, and returns how long to sleep, or null to end.</summary>
    private async Task<TimeSpan?> LookAsync(Errands errands, CancellationToken cancellationToken)
    {
        try
        {
            var sleep = await StepAsync(errands, cancellationToken);
            _lastComplaint = null;
            return sleep;
        }
        catch (LatticeException error)
        {
            if (error.Message != _lastComplaint)
            {
                runtime.Options.Logger.Failed(_lastComplaint = error.Message);
            }

            await Task.Delay(OutagePause, cancellationToken);
            return TimeSpan.Zero;
        }
    }

    private async Task<TimeSpan?> StepAsync(Errands errands, CancellationToken cancellationToken)
    {
        if (_config != runtime.Db.Config)
        {
            _config = runtime.Db.Config;
            await runtime.ReloadAsync(cancellationToken);
        }

        // In this order: a run that has ended has queued its events, and a handler that has ended has added its tasks.
        _runs.RemoveAll(run => run.Ended.IsCompleted);
        var handled = _hooks.Drained;
        var wasIdle = _runs.Count == 0 && errands.IsQuiet && handled.IsCompleted;
        var nextErrand = await errands.StepAsync(cancellationToken);
        var agenda = await Agenda.ReadAsync(Store, cancellationToken);
        _isBusy = agenda.Running > 1;
        if (agenda.Next <= Store.Now)
        {
            await Store.WriteAsync(() => DoChoresAsync(cancellationToken), cancellationToken);
            return TimeSpan.Zero;
        }

        await StopUnwantedAsync(cancellationToken);
        if (_runs.Count < runtime.Options.Runs.Concurrency
            && await runtime.RunStore.NextAsync(Accepts, cancellationToken) is not null)
        {
            await StartNextAsync();
            return TimeSpan.Zero;
        }

        if (endsWhenIdle && _runs.Count == 0 && errands.IsQuiet && agenda.IsQuiet(Store.Now))
        {
            await handled.WaitAsync(cancellationToken);
            return wasIdle ? null : TimeSpan.Zero;
        }

        return new[] { agenda.Next - Store.Now, nextErrand - Store.Now, LongestSleep }.Min();
    }

    private async Task DoChoresAsync(CancellationToken cancellationToken)
    {
        await runtime.RunStore.RecoverAsync(cancellationToken);
        await runtime.Schedules.FireDueAsync(cancellationToken);
    }

    private async Task StopUnwantedAsync(CancellationToken cancellationToken)
    {
        var wanted = _runs.Count == 0 ? [] : await runtime.RunStore.WantedAsync(cancellationToken);
        foreach (var run in _runs.Where(run => !wanted.Contains(run.Claim.Run.Id)))
        {
            run.Stop(RunState.Lost, "It was cancelled, or has gone to another worker.");
        }
    }

    // Never cancelled: a claim that was committed and then dropped would hold its agent for a whole lease.
    private async Task StartNextAsync()
    {
        if (await Store.WriteAsync(() => runtime.RunStore.ClaimAsync(Accepts, default), default) is { } claim)
        {
            _runs.Add(new ActiveRun(runtime, claim, AdapterNamed(runtime.Options, claim.Agent.AdapterName)!));
        }
    }

    private async Task FollowCommitsAsync(CancellationToken cancellationToken)
    {
        string[] tables = [Tables.Task, Tables.Agent, Tables.Schedule, Tables.Notification, Tables.Connector];
        while (true)
        {
            try
            {
                // PostgreSQL announces only the commits to tracked tables. What has changed is of no interest.
                await runtime.Db.ChangesAsync(
                    tables, cancellationToken: cancellationToken).FirstAsync(cancellationToken);
                await foreach (var _ in runtime.Db.ChangesAsync([], cancellationToken: cancellationToken))
                {
                    Store.NoteChange();
                    await Task.Delay(_isBusy ? BusyPause : TimeSpan.Zero, cancellationToken);
                }
            }
            catch (Exception error) when (error is LatticeException or ObjectDisposedException)
            {
                // The look that this brings about reports the outage.
                Store.NoteChange();
                await Task.Delay(OutagePause, cancellationToken);
            }
        }
    }
}
