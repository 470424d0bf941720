using System.Security.Cryptography;
using LatticeSql.Rendering.Plans;

namespace LatticeSql.Output;

/// <summary>A unit as it will be, next to what it was.</summary>
/// <param name="Old">The unit as the state has it, or null if it is new.</param>
/// <param name="New">The unit after this pass.</param>
/// <param name="Written">The names of the files that get a new content.</param>
internal sealed record StagedUnit(Unit? Old, Unit New, List<string> Written)
{
    public string? Warning { get; set; }

    /// <summary>What each of its editable files shows now, by name.</summary>
    public Dictionary<string, string>? Versions { get; set; }

    /// <summary>Whether a file was left as it is, with an edit that the next pass has to deal with.</summary>
    public bool IsIncomplete { get; set; }
}

/// <summary>
/// Compares rendered files with the tree, and writes those that differ to the staging folder. Safe from many threads.
/// </summary>
internal sealed class Stager(OutputFolder folder, bool isDryRun)
{
    /// <summary>A file's present content, if it has the size of the new one and so could be the same.</summary>
    public byte[]? ReadIfOfSize(string path, int size)
    {
        try
        {
            return size > 0 && FileStamp.Of(folder[path]).Size == size && File.ReadAllBytes(folder[path]) is var content
                && content.Length == size
                    ? content
                    : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What cannot be read is replaced, and kept as a conflict.
            return null;
        }
    }

    /// <param name="part">The part that rendered the files.</param>
    /// <param name="place">Where they go.</param>
    /// <param name="old">The unit as the state has it.</param>
    /// <param name="files">The rendered files.</param>
    /// <param name="isFolderKnownMissing">Spares looking for files that cannot be there.</param>
    public StagedUnit Stage(
        string part, Placement place, Unit? old, List<RenderedFile> files, bool isFolderKnownMissing)
    {
        var staged = new StagedUnit(old, new Unit(part, place, new(files.Count)), []);
        var inPlace = old?.Place.Folder == place.Folder ? old : null;
        string? preparedFolder = null;
        foreach (var (name, content) in files)
        {
            var path = PortablePath.Join(place.Folder, name);
            var hash = SHA256.HashData(content);
            var stamp = isFolderKnownMissing ? FileStamp.Missing : FileStamp.Of(folder[path]);
            var isThere = stamp.Size == content.Length
                && (content.Length == 0
                    || inPlace?.Find(name)?.Matches(hash, stamp) == true
                    || content.AsSpan().SequenceEqual(ReadIfOfSize(path, content.Length)));
            if (!isThere)
            {
                staged.Written.Add(name);
                stamp = isDryRun ? stamp : Write(Prepare(path, ref preparedFolder), content);
            }

            staged.New.Files.Add(new FileRecord(name, hash, stamp));
        }

        return staged;
    }

    /// <summary>Adds a copy of another file to a unit, unless its folder has one of that name already.</summary>
    /// <param name="staged">The unit.</param>
    /// <param name="source">A full path, or one under the output folder.</param>
    /// <param name="protectedFiles">Names that belong to the agent.</param>
    public void Attach(StagedUnit staged, string source, IReadOnlyList<string> protectedFiles)
    {
        var name = PortablePath.Segment(source.Split('/', '\\')[^1]);
        var path = PortablePath.Join(staged.New.Place.Folder, name);
        var taken = staged.New.Files.Select(file => file.Name).Concat(protectedFiles).Select(PortablePath.Fold);
        if (name.Length == 0 || source.Contains('\0') || taken.Contains(PortablePath.Fold(name)))
        {
            staged.Warning =
                $"{folder[staged.New.Place.Folder]}: '{source}' is not attached, as its name is taken or empty";
            return;
        }

        if (FileStamp.Of(folder[path]) is var stamp && stamp != FileStamp.Missing)
        {
            if (staged.Old?.Place.Folder == staged.New.Place.Folder && staged.Old.Find(name) is { } copied)
            {
                staged.New.Files.Add(copied with { Stamp = stamp });
            }

            return;
        }

        // When a folder is renamed, its copy may be the only one left.
        var original = Path.Combine(folder.Root, source);
        original = staged.Old?.Find(name) is { } moving && !File.Exists(original)
            ? folder[staged.Old.PathOf(moving)]
            : original;
        if (File.Exists(original))
        {
            staged.Written.Add(name);
            staged.New.Files.Add(Copy(original, path, name));
        }
        else
        {
            staged.Warning = $"{folder[staged.New.Place.Folder]}: '{source}' is not attached, as there is no such file";
        }
    }

    private static FileStamp Write(string path, byte[] content)
    {
        using var file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, content, 0);
        return new FileStamp(content.Length, File.GetLastWriteTimeUtc(file).Ticks);
    }

    private FileRecord Copy(string original, string path, string name)
    {
        string? preparedFolder = null;
        var real = File.ResolveLinkTarget(original, returnFinalTarget: true)?.FullName ?? original;

        // A device or a pipe has no size, and reading it might never end.
        if (isDryRun || FileStamp.Of(real).Size <= 0)
        {
            return new(
                name, SHA256.HashData([]), isDryRun ? FileStamp.Missing : Write(Prepare(path, ref preparedFolder), []));
        }

        var copy = Prepare(path, ref preparedFolder);
        File.Copy(real, copy);
        return new FileRecord(name, Contents.Hash(copy)!, FileStamp.Of(copy));
    }

    /// <summary>
    /// The file's path in the staging folder, with its folder made unless it was made for the last file.
    /// </summary>
    private string Prepare(string path, ref string? preparedFolder)
    {
        var staged = Path.Join(folder.Staging, path);
        var parent = Path.GetDirectoryName(staged.AsSpan());
        if (!parent.SequenceEqual(preparedFolder))
        {
            Directory.CreateDirectory(preparedFolder = parent.ToString());
        }

        return staged;
    }
}
