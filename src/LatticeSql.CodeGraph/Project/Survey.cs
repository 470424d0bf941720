using System.IO.Enumeration;

namespace LatticeSql.CodeGraph.Project;

/// <summary>A file as a listing shows it.</summary>
internal sealed record FileStamp(string Path, long Size, long Time);

/// <summary>The project's source files as they are now. It reads none of them, and follows no link.</summary>
internal sealed class Survey
{
    private static readonly EnumerationOptions Listing = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    private readonly Settings _settings;
    private readonly PathPatterns _excluded;
    private readonly string[] _roots;

    public Survey(Settings settings)
    {
        (_settings, _excluded) = (settings, new PathPatterns(settings.Exclude));
        _roots = [settings.Root, .. settings.ByLanguage.Values.SelectMany(language => language.TestPaths)
            .Select(path => ProjectPath.Join("", path))];
        Visit("", IgnoredAbove(settings.Folder));
        Support.Sort((one, other) => string.CompareOrdinal(one.Path, other.Path));
    }

    public Dictionary<string, FileStamp> Sources { get; } = [];

    /// <inheritdoc cref="LanguageKind.IsSupport"/>
    public List<FileStamp> Support { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>What the repository ignores from outside the project's folder.</summary>
    private static PathPatterns? IgnoredAbove(string project)
    {
        List<string> folders = [project];
        while (!Path.Exists(Path.Join(folders[0], ".git")))
        {
            if (Path.GetDirectoryName(folders[0]) is not { } parent)
            {
                return null;
            }

            folders.Insert(0, parent);
        }

        PathPatterns? ignored = null;
        var files =
            folders.SkipLast(1).Select(folder => (folder, ".gitignore")).Prepend((folders[0], ".git/info/exclude"));
        foreach (var (folder, name) in files)
        {
            var way = folder == project ? "" : Path.GetRelativePath(folder, project).Replace('\\', '/') + "/";
            ignored = new PathPatterns(Lines(Path.Join(folder, name)), ignored, project: way);
        }

        return ignored;
    }

    private static string[] Lines(string path) => File.Exists(path) ? File.ReadAllLines(path) : [];

    private void Visit(string folder, PathPatterns? ignored)
    {
        var (full, prefix) = (Path.Join(_settings.Folder, folder), folder == "" ? "" : folder + "/");
        List<Entry> entries;
        try
        {
            entries = [.. new FileSystemEnumerable<Entry?>(full, Entry.Read, Listing).OfType<Entry>()];
            if (entries.Exists(entry => entry.Name == ".gitignore"))
            {
                ignored = new PathPatterns(Lines(Path.Join(full, ".gitignore")), ignored, prefix);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Warnings.Add($"{folder}: The folder cannot be read, and is left out. Check its permissions.");
            return;
        }

        var isEnvironment = folder != "" && entries.Exists(entry => entry.Name == "pyvenv.cfg");
        var isBuilt = entries.Exists(entry => entry.Name.EndsWith(".csproj", StringComparison.Ordinal));
        if (isBuilt && new FileInfo(Path.Join(full, LanguageKind.Restored)) is { Exists: true } restored)
        {
            Support.Add(
                new FileStamp(prefix + LanguageKind.Restored, restored.Length, restored.LastWriteTimeUtc.Ticks));
        }

        foreach (var (name, isFolder, size, time) in isEnvironment ? [] : entries)
        {
            var path = prefix + name;
            if (name is ['.', ..] or "node_modules" or "pyvenv.cfg" || (isBuilt && name is "bin" or "obj")
                || _excluded.Matches(path, isFolder) || ignored?.Matches(path, isFolder) == true)
            {
                continue;
            }

            var isInside = Array.Exists(_roots, root => root == path || ProjectPath.IsUnder(path, root));
            if (isFolder && (isInside || Array.Exists(_roots, root => ProjectPath.IsUnder(root, path))))
            {
                Visit(path, ignored);
            }
            else if (!isFolder && LanguageKind.IsSupport(name))
            {
                Support.Add(new FileStamp(path, size, time));
            }
            else if (!isFolder && isInside && _settings.Languages.Contains(LanguageKind.Of(name)!.Name))
            {
                Sources[path] = new FileStamp(path, size, time);
            }
        }
    }

    private sealed record Entry(string Name, bool IsFolder, long Size, long Time)
    {
        /// <summary>Null for what is of no interest, whose size and time then cost nothing.</summary>
        public static Entry? Read(ref FileSystemEntry entry)
        {
            var name = entry.FileName.ToString();
            var matters = entry.IsDirectory || name is ".gitignore" or "pyvenv.cfg"
                || LanguageKind.Of(name) is not null || LanguageKind.IsSupport(name);
            return !matters || entry.Attributes.HasFlag(FileAttributes.ReparsePoint) ? null
                : entry.IsDirectory ? new Entry(name, IsFolder: true, 0, 0)
                : new Entry(name, IsFolder: false, entry.Length, entry.LastWriteTimeUtc.UtcTicks);
        }
    }
}
