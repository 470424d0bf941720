using Note = LatticeSql.Output.OutputState.Note;

namespace LatticeSql.Output;

/// <summary>
/// Puts a recorded pass into effect, by renames alone. Each step can be taken again, so the next pass finishes what a
/// killed one left, and a reader sees each file either old or new.
/// </summary>
internal sealed class Publisher(OutputFolder folder, OutputState state, PassReport report)
{
    /// <summary>
    /// The first stage. Files that move are gathered before any is placed, since two folders may swap names.
    /// </summary>
    public const string Collecting = "collecting";

    private const string Placing = "placing";
    private const string ReplacedSuffix = "=replaced";

    private static readonly EnumerationOptions EveryEntry = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    /// <summary>Finishes a pass that was recorded, and clears away what an unrecorded one had staged.</summary>
    public void Recover(Cleanup cleanup)
    {
        if (state[Note.Publishing] is not null)
        {
            Publish(cleanup);
        }

        // Left by a pass whose state has been lost since.
        foreach (var path in Directory.Exists(folder.Moving) ? Directory.GetFileSystemEntries(folder.Moving) : [])
        {
            report.Keep(path, $"moved-{Path.GetFileName(path)}");
        }

        DiscardStaged();
    }

    /// <summary>Deletes the staging folder, all but the replaced files in it that have not been judged yet.</summary>
    public void DiscardStaged()
    {
        if (!Directory.Exists(folder.Staging))
        {
            return;
        }

        var walk =
            new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint, RecurseSubdirectories = true };
        foreach (var replaced in Directory.GetFiles(folder.Staging, "*" + ReplacedSuffix, walk))
        {
            var path = Path.GetRelativePath(folder.Staging, replaced)[..^ReplacedSuffix.Length].Replace('\\', '/');
            report.Keep(replaced, path);
        }

        Directory.Delete(folder.Staging, recursive: true);
    }

    public void Publish(Cleanup cleanup)
    {
        var moves = state.Moves();
        if (moves.Count > 0 && state[Note.Publishing] == Collecting)
        {
            Directory.CreateDirectory(folder.Moving);
            moves.ForEach(move => Attempt(move.Text("source"), () => Collect(move)));
            state[Note.Publishing] = Placing;
        }

        state.Begin();
        if (cleanup.Run())
        {
            state[Note.ManifestDue] = "";
        }

        // Apart from what follows: a path that has been cleaned may be about to hold a file again.
        state.Commit();
        state.Begin();
        moves.ForEach(move => Attempt(move.Text("target"), () => Place(move)));
        if (Directory.Exists(folder.Staging))
        {
            Merge("");
        }

        if (Directory.Exists(folder.Moving) && Directory.GetFileSystemEntries(folder.Moving).Length == 0)
        {
            Directory.Delete(folder.Moving);
        }

        state.ForgetMoves();
        state.Retired.ForgetReplaced();
        state[Note.Publishing] = null;
        state.Commit();
    }

    private string Waiting(Row move) => Path.Join(folder.Moving, move.Text("number"));

    private void Collect(Row move)
    {
        var source = move.Text("source");
        if (Path.Exists(folder[source]) && !folder.IsBehindLink(source) && !Path.Exists(Waiting(move)))
        {
            Directory.Move(folder[source], Waiting(move));
        }
    }

    private void Place(Row move)
    {
        var target = move.Text("target");
        if (!Path.Exists(Waiting(move)))
        {
            return;
        }

        if (folder.IsBehindLink(target))
        {
            report.Keep(Waiting(move), target);
            return;
        }

        if (Path.Exists(folder[target]))
        {
            report.Keep(folder[target], target);
        }

        Directory.CreateDirectory(folder[PortablePath.Parent(target)]);
        Directory.Move(Waiting(move), folder[target]);
    }

    private void Merge(string relativeFolder)
    {
        var staging = new DirectoryInfo(Path.Join(folder.Staging, relativeFolder));
        var entries = staging.GetFileSystemInfos("*", EveryEntry);

        // What a killed pass had just replaced comes first, to make way for the next replacement.
        foreach (var entry in entries.OrderBy(entry => !entry.Name.EndsWith(ReplacedSuffix, StringComparison.Ordinal)))
        {
            var path = PortablePath.Join(relativeFolder, entry.Name);
            Attempt(path, () => Merge(entry, path));
        }

        // Anything still here could not be placed, and has been reported. The next pass clears it away.
        if (report.Failures.Count == 0)
        {
            staging.Delete();
        }
    }

    private void Merge(FileSystemInfo staged, string path)
    {
        if (staged is FileInfo && path.EndsWith(ReplacedSuffix, StringComparison.Ordinal))
        {
            Judge(staged.FullName, path[..^ReplacedSuffix.Length]);
            return;
        }

        var target = new FileInfo(folder[path]);
        var attributes = target.Attributes;
        if ((int)attributes == -1)
        {
            Directory.Move(staged.FullName, target.FullName);
        }
        else if (attributes.HasFlag(FileAttributes.ReparsePoint)
            && (staged is DirectoryInfo || attributes.HasFlag(FileAttributes.Directory)))
        {
            throw new IOException("it is a symbolic link, and Lattice writes through none");
        }
        else if (staged is DirectoryInfo != attributes.HasFlag(FileAttributes.Directory))
        {
            throw new IOException($"a {(staged is DirectoryInfo ? "file" : "folder")} of that name is in the way");
        }
        else if (staged is DirectoryInfo)
        {
            Merge(path);
        }
        else if (attributes.HasFlag(FileAttributes.ReparsePoint))
        {
            report.Keep(target.FullName, path);
            Directory.Move(staged.FullName, target.FullName);
        }
        else
        {
            // The old file is judged only once it is out of the way, so that an edit at the last moment is seen too.
            File.Replace(staged.FullName, target.FullName, staged.FullName + ReplacedSuffix);
            Judge(staged.FullName + ReplacedSuffix, path);
        }
    }

    /// <summary>
    /// Deletes a replaced file if Lattice wrote it or it is an empty placeholder, and keeps it otherwise.
    /// </summary>
    private void Judge(string replaced, string path)
    {
        // One of Lattice's files that is empty has just been opened by somebody, who is still writing to it.
        var isPlaceholder = () => FileStamp.Of(replaced).Size == 0 && !state.Retired.Knows(path);
        if (Contents.Hash(replaced) is { } hash && (state.Retired.Holds(path, hash) || isPlaceholder()))
        {
            File.Delete(replaced);
        }
        else
        {
            report.Keep(replaced, path);
        }
    }

    private void Attempt(string path, Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            report.Failures.Add(new LatticeException(
                $"Cannot write {folder[path]}: {error.Message.TrimEnd('.')}. Clear the way and render again.", error));
        }
    }
}
