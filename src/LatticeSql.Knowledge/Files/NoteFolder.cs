using LatticeSql.Knowledge.Graph;

namespace LatticeSql.Knowledge.Files;

/// <summary>Finds and reads the notes under a path, and joins their links up.</summary>
internal sealed class NoteFolder(NoteImport result, int mostBytes, CancellationToken cancellationToken)
{
    private const string LinksTo = "LINKS_TO";

    private readonly List<Note> _notes = [];

    public static bool IsNote(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".md" or ".markdown" or ".mdx" or ".txt";

    public List<Note> Read(string path)
    {
        if (Directory.Exists(path))
        {
            Visit(new DirectoryInfo(path), prefix: "");
        }
        else
        {
            var file = new FileInfo(path) is { Exists: true } found
                ? found
                : throw new LatticeException($"There is no file or folder '{path}'. Check the path.");
            Try(file, () => Add(file, file.Name));
        }

        // A path or a file's name counts for more than another note's title or alias.
        Dictionary<string, string> titles = [];
        var names = _notes.SelectMany(note => note.KnownAs.Select((name, rank) => (name, rank, note.Document.Title)));
        foreach (var (name, _, title) in names.OrderBy(known => known.rank))
        {
            titles.TryAdd(Names.Key(name), title);
        }

        return _notes.ConvertAll(note => note with { Document = WithLinks(note, titles) });
    }

    private static KnowledgeDocument WithLinks(Note note, Dictionary<string, string> titles)
    {
        var title = note.Document.Title;
        var links = note.Links
            .Select(link => titles.GetValueOrDefault(Names.Key(link))
                ?? titles.GetValueOrDefault(Names.Key(link.Split('/')[^1]), link))
            .Where(target => Names.Key(target) != Names.Key(title))
            .Select(target => new Relationship(title, LinksTo, target));
        return new DocumentFields { AddRelationships = [.. links] }.ApplyTo(note.Document);
    }

    private void Visit(DirectoryInfo folder, string prefix)
    {
        FileSystemInfo[] entries = [];
        Try(folder, () => entries = folder.GetFileSystemInfos());
        foreach (var entry in entries.Where(entry => entry.Name[0] != '.').OrderBy(
            entry => entry.Name, StringComparer.Ordinal))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (entry is FileInfo && !IsNote(entry.Name))
            {
                result.Ignored++;
            }
            else if (entry.LinkTarget is not null)
            {
                result.Warn(
                    $"{entry.FullName}: It is a link, and is not followed. Import what it points to by itself.");
            }
            else if (entry is DirectoryInfo inner)
            {
                Visit(inner, $"{prefix}{inner.Name}/");
            }
            else
            {
                Try(entry, () => Add((FileInfo)entry, prefix + entry.Name));
            }
        }
    }

    private void Add(FileInfo file, string relativePath)
    {
        var target = (FileInfo?)file.ResolveLinkTarget(returnFinalTarget: true) ?? file;
        var bytes = target.Length switch
        {
            // A pipe has no length either, and a read of it would never end.
            0 => [],
            var length when length <= mostBytes => File.ReadAllBytes(file.FullName),
            _ => throw new LatticeException($"{file.FullName}: It has more than {mostBytes:N0} bytes. Split it."),
        };
        _notes.Add(NoteReader.Read(bytes, file.FullName, relativePath, target.LastWriteTimeUtc));
    }

    private void Try(FileSystemInfo entry, Action read)
    {
        try
        {
            read();
        }
        catch (LatticeException error)
        {
            result.Refuse(error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            result.Refuse($"{entry.FullName}: It cannot be read. {error.Message} Check its permissions.");
        }
    }
}
