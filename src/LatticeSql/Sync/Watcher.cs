using System.Diagnostics;
using LatticeSql.Changes;
using LatticeSql.Output;
using LatticeSql.Storage;
using LatticeSql.Sync;
using LatticeSql.Writeback;

namespace LatticeSql;

/// <summary>Keeps a database and an output folder in step until it is disposed, whoever changes either.</summary>
public sealed class Watcher : IAsyncDisposable
{
    private static readonly TimeSpan BurstPause = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestGathering = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan DeletionPause = TimeSpan.FromSeconds(1);

    private readonly Lattice _lattice;
    private readonly OutputFolder _folder;
    private readonly WatchOptions _options;
    private readonly Bell _bell;
    private readonly ConfigWatch _config;
    private readonly TreeWatch _tree;
    private readonly LateManifest _manifest;
    private readonly Complaints _complaints;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _loop;
    private Store? _heard;
    private TaskCompletionSource? _idleWaiters;
    private Moment? _shown;
    private volatile string? _configProblem;
    private volatile string[] _passProblems = [];
    private bool _isInOutage;
    private int _isDisposed;

    internal Watcher(Lattice lattice, OutputFolder folder, WatchOptions options)
    {
        (_lattice, _folder, _options) = (lattice, folder, options);
        _bell = new Bell(options.Interval, lattice.Store.Definitions.Options.Clock);
        _config = new ConfigWatch(_bell.Ring);
        _tree = new TreeWatch(folder, options.Interval, _bell.Ring);
        _manifest = new LateManifest(lattice, folder, _bell);
        _complaints = new Complaints(lattice.Store.Events, options.OnError);
        _lattice.Marks.Marked += _bell.Ring;
        _loop = Task.Run(RunAsync);
    }

    /// <summary>What is amiss now: a config that was not taken over, and what failed in the last pass.</summary>
    public IReadOnlyList<string> Problems => _configProblem is { } config ? [config, .. _passProblems] : _passProblems;

    /// <summary>
    /// Completes once every change made before the call is in the files, or has been reported as failed.
    /// </summary>
    public Task WhenIdleAsync(CancellationToken cancellationToken = default)
    {
        var waiters = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        waiters = Interlocked.CompareExchange(ref _idleWaiters, waiters, null) ?? waiters;
        _bell.Ring();
        return Task.WhenAny(waiters.Task, _loop).Unwrap().WaitAsync(cancellationToken);
    }

    /// <summary>
    /// Stops. A pass that is still rendering is given up, and one that is putting files in place is finished.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0)
        {
            await _stop.CancelAsync();
        }

        await _loop;
    }

    internal void Wake() => _bell.Ring();

    private async Task RunAsync()
    {
        try
        {
            while (true)
            {
                var waiters = Interlocked.Exchange(ref _idleWaiters, null);
                var hasWorked = false;
                if (await GuardAsync(ReloadAsync) is { } refusal)
                {
                    _configProblem = refusal.Message;
                    _lattice.Store.Events.Guard(_options.OnPass);
                }

                if (await GuardAsync(async () => hasWorked = await StepAsync(waiters is not null)) is { } failure)
                {
                    (_passProblems, _isInOutage) = ([failure.Message], DatabaseException.IsOutage(failure));
                    _lattice.Store.Events.Guard(_options.OnPass);
                }

                waiters?.SetResult();
                if (!hasWorked)
                {
                    await _bell.WaitAsync(_tree.NextDue ?? _manifest.NextDue, _stop.Token);
                }
            }
        }
        catch (OperationCanceledException) when (_stop.IsCancellationRequested)
        {
            await GuardAsync(() => _manifest.WriteAsync(CancellationToken.None));
        }
        finally
        {
            Hear(null);
            _lattice.Marks.Marked -= _bell.Ring;
            _lattice.Forget(this);
            _config.Dispose();
            _tree.Dispose();
            _bell.Dispose();
        }
    }

    /// <returns>Whether a pass was run, after which there may be more to do at once.</returns>
    private async Task<bool> StepAsync(bool isAwaited)
    {
        Hear(_lattice.Store);
        var hasState = File.Exists(_folder.State) || _options.Cleanup?.DryRun == true;
        if (!hasState && _shown is not null)
        {
            // Somebody is deleting the folder, and would fail to if it filled up again at once.
            await Task.Delay(DeletionPause, _stop.Token);
        }

        var isStart = _shown is null || !hasState;
        var touched = TakeTouched(isStart, isAwaited);
        if (!touched.IsEmpty || _isInOutage || await NowAsync() != _shown)
        {
            await PassAsync(touched, isStart);
            _lattice.Store.Events.Guard(_options.OnPass);
            await GatherAsync();
            return true;
        }

        if (_manifest.IsDue)
        {
            await _manifest.WriteWhileAsync(
                async () => await NowAsync() == _shown && _tree.NextDue is null, _stop.Token);
        }

        return false;
    }

    private ValueTask<Moment> NowAsync() => Moment.NowAsync(_lattice, _lattice.Store, _stop.Token);

    private void Hear(Store? store)
    {
        if (store != _heard)
        {
            store?.Database.Stirred += _bell.Ring;
            _heard?.Database.Stirred -= _bell.Ring;
            _config.Follow(store?.Definitions.SourceFiles ?? []);
            _heard = store;
        }
    }

    private async Task ReloadAsync()
    {
        Hear(_lattice.Store);
        if (!await _config.HasChangedAsync(_stop.Token))
        {
            return;
        }

        _complaints.Forget();
        try
        {
            await _lattice.ReloadAsync(_folder, _stop.Token);
        }
        catch (LatticeException error)
        {
            throw new LatticeException($"{error.Message} The previous config stays in use.", error);
        }

        _configProblem = null;
        _lattice.Store.Events.RaiseReloaded();
    }

    /// <summary>What agents have touched, if the definitions read anything back.</summary>
    private Touched TakeTouched(bool isStart, bool isAwaited)
    {
        if (!WritebackPlan.IsDefinedIn(_lattice.Store.Definitions))
        {
            _tree.Dispose();
            return new Touched(isStart, []);
        }

        // A file event may still be on its way, so whoever waits for all changes is not left to rely on it.
        var writeback = _lattice.MirrorOf(_folder).Compiled?.Writeback;
        var looksAtAll = isStart || isAwaited || writeback is null;

        // An entry that is not whole waits by itself, so its file need not settle first.
        var touched = _tree.Take(path => writeback?.InboxOf(path) is not null, looksAtAll);
        if (_tree.IsPolling)
        {
            _complaints.ReportOnce(
                "The system has too few file watches for this tree, so what agents write is found by polling, and " +
                "later. On Linux, raise fs.inotify.max_user_watches and max_user_instances.");
        }

        return touched;
    }

    private async Task PassAsync(Touched touched, bool isStart)
    {
        var mirror = _lattice.MirrorOf(_folder);
        var options = new RenderOptions
        {
            Cleanup = _options.Cleanup,
            Progress = _options.Progress,
            ReverseSync = ReverseSync.Apply,
            TakesEntries = true,
            Inspects = touched.IsAll,
            Touched = touched.Paths,
            IsWatching = true,
            DefersManifest = !isStart,
            KnownWarnings = _complaints.Warnings,
        };
        RenderResult? result = null;
        Moment moment;
        try
        {
            moment = await Moment.NowAsync(_lattice, mirror.Store, _stop.Token);
            result = await mirror.PassAsync(options, _stop.Token);
        }
        finally
        {
            // The whole of a pass that rendered something says nothing about what a mere look costs.
            var took = result is { FilesWritten.Count: 0 } ? result.Duration : result?.Looking ?? TimeSpan.Zero;
            _tree.Note(touched, took, hasFailed: result is not { Failures.Count: 0 });
        }

        (_shown, _isInOutage) = (options.IsDryRun ? moment : mirror.Shown, false);
        _lattice.NoteRendered(mirror);
        _complaints.Report(result.Failures);
        _passProblems = [.. result.Failures.Take(Complaints.MostAtOnce).Select(failure => failure.Message)];
        if (options is { DefersManifest: true, IsDryRun: false })
        {
            _manifest.Defer(result);
        }

        if (isStart || result.HasNews)
        {
            _lattice.Store.Events.Raise(result);
            _options.OnRender?.Invoke(result);
        }
    }

    /// <summary>
    /// A commit that came during a pass is a sign of a burst. The rest of it is waited for, but not so long that a
    /// steady stream of writes could starve the files.
    /// </summary>
    private async Task GatherAsync()
    {
        var start = Stopwatch.GetTimestamp();
        for (var last = _shown; await NowAsync() is var now && now != last; last = now)
        {
            if (Stopwatch.GetElapsedTime(start) >= LongestGathering)
            {
                return;
            }

            await Task.Delay(BurstPause, _stop.Token);
        }
    }

    /// <returns>The failure, which has been reported, or null.</returns>
    private async Task<Exception?> GuardAsync(Func<Task> step)
    {
        try
        {
            await step();
            return null;
        }
        catch (Exception error) when (!(error is OperationCanceledException && _stop.IsCancellationRequested))
        {
            _complaints.Report(error);
            return error;
        }
    }
}
