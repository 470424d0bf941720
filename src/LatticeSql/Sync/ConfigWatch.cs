using LatticeSql.Changes;

namespace LatticeSql.Sync;

/// <summary>Notices when a config, or a template file that it names, has been saved.</summary>
internal sealed class ConfigWatch(Action ring) : IDisposable
{
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(50);

    private readonly List<FileBell> _bells = [];
    private IReadOnlyList<string> _files = [];
    private long _seen;

    public void Follow(IReadOnlyList<string> files)
    {
        if (!files.SequenceEqual(_files))
        {
            Dispose();
            _bells.AddRange(files.Select(file => new FileBell(file, ring)));
            _files = files;
            _seen = Stamp();
        }
    }

    /// <summary>Whether a file has changed since the last call. It waits for an editor to finish saving.</summary>
    public async ValueTask<bool> HasChangedAsync(CancellationToken cancellationToken)
    {
        var hasChanged = false;
        for (var stamp = Stamp(); stamp != _seen; stamp = Stamp())
        {
            (_seen, hasChanged) = (stamp, true);
            await Task.Delay(Settling, cancellationToken);
        }

        return hasChanged;
    }

    public void Dispose()
    {
        _bells.ForEach(bell => bell.Dispose());
        _bells.Clear();
    }

    private long Stamp()
    {
        var stamp = 0L;
        foreach (var file in _files)
        {
            var (size, ticks) =
                FileStamp.Of(File.Exists(file) ? File.ResolveLinkTarget(file, true)?.FullName ?? file : file);
            stamp = unchecked((((stamp * 31) + size) * 31) + ticks);
        }

        return stamp;
    }
}
