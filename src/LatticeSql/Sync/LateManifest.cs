using System.Diagnostics;
using LatticeSql.Changes;
using LatticeSql.Output;

namespace LatticeSql.Sync;

/// <summary>
/// A watcher's manifest. It grows with the tree, so it is written in a lull and gives way to any change.
/// </summary>
internal sealed class LateManifest(Lattice lattice, OutputFolder folder, Bell bell)
{
    private static readonly TimeSpan Lull = TimeSpan.FromSeconds(1);

    private long? _behindSince;

    /// <summary>How long to wait before asking again, if it may be behind.</summary>
    public TimeSpan? NextDue => _behindSince is null ? null : Lull;

    public bool IsDue => _behindSince is { } since && Stopwatch.GetElapsedTime(since) >= Lull;

    /// <summary>Notes a pass that has left the manifest for later.</summary>
    public void Defer(RenderResult result) =>
        _behindSince = result.HasNews || _behindSince is null ? Stopwatch.GetTimestamp() : _behindSince;

    public async Task WriteAsync(CancellationToken cancellationToken)
    {
        if (_behindSince is not null && File.Exists(folder.State))
        {
            await lattice.MirrorOf(folder).WriteManifestAsync(cancellationToken);
        }

        _behindSince = null;
    }

    /// <summary>
    /// Writes it, unless there is other work before it is done. After a failure it waits for a change.
    /// </summary>
    public async Task WriteWhileAsync(Func<Task<bool>> isIdle, CancellationToken cancellationToken)
    {
        using var interruption = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var writing = Task.Run(() => WriteAsync(interruption.Token), CancellationToken.None);
        _ = writing.ContinueWith(_ => bell.Ring(), TaskScheduler.Default);
        try
        {
            while (!writing.IsCompleted && await isIdle())
            {
                await bell.WaitAsync(null, cancellationToken);
            }
        }
        finally
        {
            await interruption.CancelAsync();
            await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (writing.IsFaulted)
        {
            _behindSince = null;
            await writing;
        }
    }
}
