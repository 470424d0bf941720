using System.Diagnostics;
using LatticeSql.Agents.Execution;
using LatticeSql.Agents.Runs;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Working;

/// <summary>A run in this process: its adapter at work, its lease kept, and its outcome recorded.</summary>
internal sealed class ActiveRun
{
    private readonly RunScope _scope;
    private readonly TaskCompletionSource<RunOutcome> _stopped =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ActiveRun(AgentRuntime runtime, TaskClaim claim, IAgentAdapter adapter)
    {
        _scope = new RunScope(runtime, claim);
        Ended = Task.Run(() => RunAsync(adapter));
        Ended.ContinueWith(_ => Store.NoteChange(), TaskScheduler.Default);
    }

    public TaskClaim Claim => _scope.Claim;

    /// <summary>It never fails.</summary>
    public Task Ended { get; }

    private RuntimeStore Store => _scope.Runtime.Store;

    private RunStore Runs => _scope.Runtime.RunStore;

    private TimeSpan Lease => _scope.Options.Runs.Lease;

    /// <summary>The first reason counts, unless the adapter still comes back with a result.</summary>
    public void Stop(RunState status, string reason) => _stopped.TrySetResult(new(status) { Error = reason });

    private static RunOutcome OutcomeOf(Exception error) => error switch
    {
        RunEndedException ended => ended.Outcome,
        ServiceException failure =>
            new(RunState.Failed)
            {
                Error = failure.Message,
                IsFinal = !failure.IsTransient,
                RetryAfter = failure.RetryAfter,
            },

        // A locked database is not the task's fault.
        LatticeException { IsTransient: true } => new(RunState.Lost) { Error = error.Message },
        _ => new(RunState.Failed) { Error = error.Message },
    };

    private async Task RunAsync(IAgentAdapter adapter)
    {
        using var span = Tracing.Start(Claim);
        using var done = new CancellationTokenSource();

        // A worker that cannot renew must take the task for another's, though it cannot ask.
        using var lease = new CancellationTokenSource(Lease, Store.Clock);
        await using var onSilence = lease.Token.Register(() => Stop(RunState.Lost, "Its lease could not be renewed."));
        var renewing = KeepLeaseAsync(lease, done.Token);
        var outcome = await WorkAsync(adapter);
        await RecordAsync(outcome, lease.Token);
        await done.CancelAsync();
        await renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (outcome.Status != RunState.Succeeded)
        {
            span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", Stored.Word(outcome.Status));
        }
    }

    private async Task<RunOutcome> WorkAsync(IAgentAdapter adapter)
    {
        var longest = Claim.Agent.Timeout ?? _scope.Options.Runs.Timeout;
        await using var timeout = Store.Clock.CreateTimer(
            _ => Stop(RunState.Failed, $"It took longer than {longest.TotalSeconds} s. Raise timeoutSeconds."),
            null,
            longest,
            Timeout.InfiniteTimeSpan);
        using var stop = new CancellationTokenSource();
        var work = Task.Run(() => AdaptAsync(adapter, stop.Token));
        if (await Task.WhenAny(work, _stopped.Task) != work)
        {
            await stop.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        try
        {
            // The agent stays held until its adapter has really stopped.
            return new(RunState.Succeeded) { Result = await work };
        }
        catch (Exception error)
        {
            return _stopped.Task.IsCompleted ? await _stopped.Task : OutcomeOf(error);
        }
    }

    private async Task<string> AdaptAsync(IAgentAdapter adapter, CancellationToken cancellationToken)
    {
        var context = await _scope.Runtime.Briefings.PrepareAsync(_scope, cancellationToken);
        _scope.Transcript.Add(TranscriptKind.Instructions, null, context.Instructions);
        _scope.Transcript.Add(TranscriptKind.Task, null, context.Prompt);
        return await adapter.RunAsync(context, cancellationToken);
    }

    private async Task RecordAsync(RunOutcome outcome, CancellationToken patience)
    {
        try
        {
            await Store.InsistAsync(
                async () =>
                {
                    await _scope.Transcript.SaveAsync();
                    return await Runs.EndAsync(Claim.Run.Id, outcome, CancellationToken.None);
                },
                patience);
        }
        catch (Exception error)
            when (outcome.Status == RunState.Succeeded && error is not LatticeException { IsTransient: true })
        {
            await RecordAsync(
                new(RunState.Failed) { Error = $"Its result cannot be stored. {error.Message}" }, patience);
        }
        catch (Exception error)
        {
            _scope.Options.Logger.Failed(
                $"The end of a run is not recorded, so its lease will run out. {error.Message}");
        }
    }

    private async Task KeepLeaseAsync(CancellationTokenSource lease, CancellationToken done)
    {
        while (true)
        {
            await Task.Delay(Lease / 3, Store.Clock, done);
            try
            {
                var asked = Store.Clock.GetTimestamp();
                var left = await Runs.RenewAsync(Claim.Run.Id, done)
                    ? Lease - Store.Clock.GetElapsedTime(asked)
                    : default;
                lease.CancelAfter(left > TimeSpan.Zero ? left : TimeSpan.Zero);
            }
            catch (LatticeException)
            {
                // There are two more tries before the lease is over.
            }
        }
    }
}
