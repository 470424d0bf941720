namespace LatticeSql.Changes;

/// <summary>Rings when a file is touched, or one beside it whose name starts the same, such as its journal.</summary>
internal sealed class FileBell : IDisposable
{
    private readonly FileSystemWatcher? _watcher;

    public FileBell(string path, Action ring)
    {
        var name = Path.GetFileName(path);
        try
        {
            _watcher = new FileSystemWatcher(Path.GetDirectoryName(path)!)
            {
                NotifyFilter = NotifyFilters.LastWrite | NotifyFilters.Size | NotifyFilters.FileName,
            };
            _watcher.Changed += OnEvent;
            _watcher.Created += OnEvent;
            _watcher.Deleted += OnEvent;
            _watcher.Renamed += OnEvent;
            _watcher.Error += (_, _) => ring();
            _watcher.EnableRaisingEvents = true;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            // The system has no file watch to spare. Whoever listens also polls, so this costs only time.
            _watcher?.Dispose();
        }

        void OnEvent(object sender, FileSystemEventArgs change)
        {
            if (change.Name?.StartsWith(name, StringComparison.OrdinalIgnoreCase) == true)
            {
                ring();
            }
        }
    }

    public void Dispose() => _watcher?.Dispose();
}
