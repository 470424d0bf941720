using LatticeSql.Changes;
using LatticeSql.Config;

namespace LatticeSql.Sync;

/// <summary>Notices when a config, or a template file that it names, has been saved.</summary>
internal sealed class ConfigWatch(Action ring) : IDisposable
{
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(50);

    private readonly List<FileBell> _bells = [];
    private List<SourceFile> _seen = [];

    public void Follow(IReadOnlyList<SourceFile> files)
    {
        if (!files.Select(file => file.Path).SequenceEqual(_seen.Select(file => file.Path)))
        {
            Dispose();
            _bells.AddRange(files.Select(file => new FileBell(file.Path, ring)));
        }

        _seen = [.. files];
    }

    /// <summary>Whether a file has changed since the last call. It waits for an editor to finish saving.</summary>
    public async ValueTask<bool> HasChangedAsync(CancellationToken cancellationToken)
    {
        var hasChanged = false;
        while (_seen.ConvertAll(file => SourceFile.At(file.Path)) is var now && !now.SequenceEqual(_seen))
        {
            (_seen, hasChanged) = (now, true);
            await Task.Delay(Settling, cancellationToken);
        }

        return hasChanged;
    }

    public void Dispose()
    {
        _bells.ForEach(bell => bell.Dispose());
        _bells.Clear();
    }
}
