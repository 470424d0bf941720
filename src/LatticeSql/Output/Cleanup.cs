namespace LatticeSql.Output;

/// <summary>Removes retired files that are as Lattice left them, and then the folders that this empties.</summary>
/// <param name="folder">The output folder.</param>
/// <param name="state">Its state.</param>
/// <param name="contexts">For their protected files.</param>
/// <param name="options">Null removes only what renamed folders have left behind.</param>
/// <param name="report">Receives what was done.</param>
internal sealed class Cleanup(
    OutputFolder folder,
    OutputState state,
    IReadOnlyList<ContextOutline> contexts,
    CleanupOptions? options,
    PassReport report)
{
    private const int MostNamed = 5;

    private static readonly EnumerationOptions EveryEntry = new() { AttributesToSkip = 0 };

    private bool IsDryRun => options?.DryRun == true;

    /// <returns>Whether any retired file was dealt with.</returns>
    public bool Run()
    {
        KeepRefusedEdits();
        var hasForgotten = false;

        // Deepest first, so that a folder inside another is gone before that one is looked at.
        var folders = state.Retired.Unclaimed(onlyMoved: options is null).GroupBy(file => file.Folder);
        foreach (var group in folders.OrderByDescending(group => group.Key.Count(c => c == '/')))
        {
            var isOrphan = group.Key.Length > 0
                && !state.Units.Wanting(group.Key).Exists(unit => unit.Place.Folder == group.Key);
            var isAskedFor = (isOrphan ? options?.RemoveOrphanedDirectories : options?.RemoveOrphanedFiles) == true;
            var due = group.Where(file => isAskedFor || file.Why == Retirement.Moved).DistinctBy(file => file.Path)
                .ToList();
            if (due.Count > 0)
            {
                Clean(group.Key, isOrphan, due);
                due.ForEach(file => state.Retired.Forget(file.Path));
                hasForgotten = true;
            }
        }

        return hasForgotten;
    }

    /// <summary>A refused edit is a conflict even where no new file takes its place, as when its row is gone.</summary>
    private void KeepRefusedEdits()
    {
        var retired = report.Reasons.Count > 0 ? state.Retired.Unclaimed(onlyMoved: false) : [];
        foreach (var path in retired.Select(file => file.Path).Where(report.Reasons.ContainsKey))
        {
            try
            {
                if (File.Exists(folder[path]) && !folder.IsBehindLink(path))
                {
                    report.Keep(folder[path], path);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                report.CleanupWarnings.Add($"{folder[path]}: left in place ({error.Message})");
            }
        }
    }

    private void Clean(string unitFolder, bool isOrphan, List<RetiredFile> files)
    {
        try
        {
            HashSet<string> gone = [.. files.Where(file => Remove(file, isOrphan)).Select(file => folder[file.Path])];
            if (IsDryRun)
            {
                gone.UnionWith(state.Moves().Select(move => folder[move.Text("source")]));
            }

            var wasThere = isOrphan && Directory.Exists(folder[unitFolder]) && !folder.IsBehindLink(unitFolder + "/.");
            var left = wasThere ? Leftovers(folder[unitFolder], gone) : [];
            files.ForEach(
                file => RemoveEmptyFolders(PortablePath.Parent(file.Path), above: isOrphan ? "" : unitFolder));
            if (left.Count > 0)
            {
                var names = left.Take(MostNamed).Select(path => Path.GetRelativePath(folder[unitFolder], path));
                report.DirectoriesSkipped.Add(folder[unitFolder]);
                report.CleanupWarnings.Add(
                    $"{folder[unitFolder]}: left in place (contains user files: {string.Join(", ", names)}" +
                    $"{(left.Count > MostNamed ? $" and {left.Count - MostNamed} more" : "")})");
            }
            else if (wasThere)
            {
                report.DirectoriesRemoved.Add(folder[unitFolder]);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            report.CleanupWarnings.Add($"{folder[unitFolder]}: not cleaned up ({error.Message})");
        }
    }

    /// <summary>What a folder still holds, an empty folder of the user's included.</summary>
    private static List<string> Leftovers(string path, HashSet<string> gone)
    {
        List<string> left = [];
        foreach (var entry in Directory.EnumerateFileSystemEntries(path, "*", EveryEntry).Order(StringComparer.Ordinal))
        {
            if (gone.Any(removed => removed.StartsWith(entry + Path.DirectorySeparatorChar, StringComparison.Ordinal)))
            {
                left.AddRange(Leftovers(entry, gone));
            }
            else if (!gone.Contains(entry))
            {
                left.Add(entry);
            }
        }

        return left;
    }

    private bool Remove(RetiredFile file, bool isOrphan)
    {
        var path = folder[file.Path];
        if (!File.Exists(path) || folder.IsBehindLink(file.Path) || IsProtected(file))
        {
            return false;
        }

        var isUnchanged = Contents.Hash(path) is { } hash && state.Retired.Holds(file.Path, hash);
        if (!isUnchanged && file.Hash.Length > 0)
        {
            // In an orphaned folder, the warning about the folder names it.
            report.CleanupWarnings.AddRange(isOrphan ? [] : [$"{path}: left in place (edited since it was rendered)"]);
            return false;
        }

        if (isUnchanged && !IsDryRun)
        {
            File.Delete(path);
        }
        else if (!IsDryRun)
        {
            // With no hash to go by, it may or may not have been edited.
            report.Keep(path, file.Path);
        }

        report.FilesRemoved.Add(path);
        return true;
    }

    private bool IsProtected(RetiredFile file)
    {
        var names = contexts.FirstOrDefault(context => context.Part == file.Part)?.ProtectedFiles ?? [];
        return names.Concat(options?.ProtectedFiles ?? [])
            .Any(name => $"/{file.Path}".EndsWith($"/{name}", StringComparison.OrdinalIgnoreCase));
    }

    private void RemoveEmptyFolders(string start, string above)
    {
        for (var path = start; !IsDryRun && path.Length > above.Length; path = PortablePath.Parent(path))
        {
            if (!Directory.Exists(folder[path]))
            {
                continue;
            }

            if (folder.IsBehindLink(path + "/.")
                || Directory.EnumerateFileSystemEntries(folder[path], "*", EveryEntry).Any())
            {
                return;
            }

            Directory.Delete(folder[path]);
        }
    }
}
