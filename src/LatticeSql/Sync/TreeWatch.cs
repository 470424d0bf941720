using System.Diagnostics;
using LatticeSql.Output;

namespace LatticeSql.Sync;

/// <summary>
/// What has to be looked at in the output folder: everything, or some paths and all that is under them.
/// </summary>
internal sealed record Touched(bool IsAll, List<string> Paths)
{
    public bool IsEmpty => !IsAll && Paths.Count == 0;
}

/// <summary>
/// Notices what agents touch in the output folder, through one watcher for the whole tree. Events only shorten the
/// wait: now and then everything is looked at, seldom while events come, and often where the system has none to give.
/// </summary>
internal sealed class TreeWatch(OutputFolder folder, TimeSpan interval, Action ring) : IDisposable
{
    // A look at everything comes after this many times as long as the last one took, which bounds its share of a core.
    private const int RestWithEvents = 1000;
    private const int RestWithoutEvents = 20;

    /// <summary>
    /// How long a file must be left alone before it counts as saved. Half of an edit must not be merged.
    /// </summary>
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<string, long> _touchedAt = [];
    private FileSystemWatcher? _watcher;
    private volatile bool _hasLostEvents;
    private volatile bool _hasNoWatches;
    private bool _isSweepWanted;
    private long _sweptAt = Stopwatch.GetTimestamp();
    private TimeSpan _sweepTook;

    /// <summary>
    /// Whether the system has run out of file watches, so that what agents write is found only by looking.
    /// </summary>
    public bool IsPolling => _hasNoWatches;

    /// <summary>How long until a touched file has settled, if there is one.</summary>
    public TimeSpan? NextDue
    {
        get
        {
            lock (_touchedAt)
            {
                return _touchedAt.Count > 0 ? Settling : null;
            }
        }
    }

    /// <summary>Hands over what is due.</summary>
    /// <param name="isDueAtOnce">Tells the files that can be read while they are being written.</param>
    /// <param name="looksAtAll">Whether the caller wants everything looked at.</param>
    public Touched Take(Func<string, bool> isDueAtOnce, bool looksAtAll)
    {
        var rest = _sweepTook * (_hasNoWatches || _isSweepWanted ? RestWithoutEvents : RestWithEvents);
        var isSweepDue = Stopwatch.GetElapsedTime(_sweptAt) >= (rest > interval ? rest : interval);
        var isAll = Restart(force: looksAtAll && !File.Exists(folder.State)) | looksAtAll;
        lock (_touchedAt)
        {
            var due =
                _touchedAt.Where(file => isDueAtOnce(file.Key) || Stopwatch.GetElapsedTime(file.Value) >= Settling)
                .Select(file => file.Key).ToList();
            due.ForEach(path => _touchedAt.Remove(path));
            return new Touched(isAll || (isSweepDue && _touchedAt.Count == 0), due);
        }
    }

    /// <summary>
    /// Notes how a pass went. What a failed one was handed is found again by the next look at everything.
    /// </summary>
    public void Note(Touched handed, TimeSpan took, bool hasFailed)
    {
        _isSweepWanted = hasFailed || (_isSweepWanted && !handed.IsAll);
        if (handed.IsAll)
        {
            (_sweptAt, _sweepTook) = (Stopwatch.GetTimestamp(), took);
        }
    }

    public void Dispose()
    {
        _watcher?.Dispose();
        _watcher = null;
    }

    /// <returns>Whether there was a time without events, after which everything must be looked at.</returns>
    private bool Restart(bool force)
    {
        // After lost events some new folders have no watch, and watches that cover only part are better given back.
        var hadGap = _hasLostEvents;
        if (hadGap || force)
        {
            _hasLostEvents = false;
            Dispose();
        }

        if (_watcher is not null || _hasNoWatches || !Directory.Exists(folder.Root))
        {
            return hadGap;
        }

        try
        {
            _watcher = new FileSystemWatcher(folder.Root)
            {
                IncludeSubdirectories = true,
                NotifyFilter =
                    NotifyFilters.LastWrite | NotifyFilters.Size | NotifyFilters.FileName | NotifyFilters.DirectoryName,
            };
            _watcher.Changed += OnEvent;
            _watcher.Created += OnEvent;
            _watcher.Deleted += OnEvent;
            _watcher.Renamed += OnEvent;
            _watcher.Error += OnError;
            _watcher.EnableRaisingEvents = true;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            _hasNoWatches = error is IOException and not (FileNotFoundException or DirectoryNotFoundException);
            Dispose();
        }

        return true;
    }

    private void OnError(object sender, ErrorEventArgs args)
    {
        // A folder that vanished or may not be read is only that folder's loss.
        var error = args.GetException();
        if (error is not (FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException))
        {
            _hasNoWatches |= error is IOException;
            _hasLostEvents = true;
            ring();
        }
    }

    private void OnEvent(object sender, FileSystemEventArgs change)
    {
        // Windows also reports the folder of each changed file, under which everything would be looked at.
        var isEcho = OperatingSystem.IsWindows()
            && change.ChangeType == WatcherChangeTypes.Changed
            && Directory.Exists(change.FullPath);
        if (!isEcho && change.Name?.Replace('\\', '/') is { } path && PortablePath.IsInside(path))
        {
            lock (_touchedAt)
            {
                _touchedAt[path] = Stopwatch.GetTimestamp();
            }

            ring();
        }
    }
}
