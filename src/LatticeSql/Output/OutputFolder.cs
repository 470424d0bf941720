namespace LatticeSql.Output;

/// <summary>The output folder, and the places in it where Lattice keeps its own affairs.</summary>
internal sealed class OutputFolder(string path)
{
    public string Root { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    /// <summary>Tells it from the other folders, on any machine, that are rendered from the same database.</summary>
    public string Identity => field ??= Hash64.Hex(Hash64.Of($"{Environment.MachineName} {Root}"));

    public string Own => Path.Join(Root, ".lattice");

    public string State => Path.Join(Own, "state.db");

    public string Manifest => Path.Join(Own, "manifest.json");

    /// <summary>New contents wait here, in a tree like the real one, until all of a pass's are whole.</summary>
    public string Staging => Path.Join(Own, "staging");

    /// <summary>An agent's files wait here between their old folder and their new one.</summary>
    public string Moving => Path.Join(Own, "moving");

    public string Conflicts => Path.Join(Own, "conflicts");

    private string Lock => Path.Join(Own, "lock");

    public string this[string relativePath] =>
        Path.Join(Root, OperatingSystem.IsWindows() ? relativePath.Replace('/', '\\') : relativePath);

    public static bool IsLink(string fullPath) => new FileInfo(fullPath).LinkTarget is not null;

    /// <summary>An error of the file system as one that says what to do about it.</summary>
    public LatticeException Explain(Exception error)
    {
        // ENOSPC, EDQUOT on Linux and on macOS, and Windows' two codes for the same.
        var isFull = error is IOException && (error.HResult & 0xffff) is 28 or 122 or 69 or 39 or 112;
        return new LatticeException(
            isFull
                ? $"Cannot write to {Root}: the disk is full. Free some space and try again."
                : $"Cannot write to {Root}: {error.Message.TrimEnd('.')}. It must be a writable folder.",
            error);
    }

    /// <summary>Whether the way to a path, the last step left aside, leads through a symbolic link.</summary>
    public bool IsBehindLink(string relativePath) =>
        PortablePath.SelfAndParents(PortablePath.Parent(relativePath)).Any(folder => IsLink(this[folder]));

    /// <summary>Waits until no other pass, of any process, is at work here.</summary>
    public Task<IDisposable> LockAsync(CancellationToken cancellationToken)
    {
        RefuseLinks(Own);
        Directory.CreateDirectory(Own);
        RefuseLinks(Lock, State, Staging, Moving, Conflicts);
        return FileLock.TakeAsync(Lock, cancellationToken);
    }

    public static void RefuseLinks(params ReadOnlySpan<string> paths)
    {
        foreach (var path in paths)
        {
            if (IsLink(path))
            {
                throw new LatticeException(
                    $"{path} is a symbolic link, and Lattice writes through none. Remove the link.");
            }
        }
    }
}
