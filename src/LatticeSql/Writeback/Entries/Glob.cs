using System.IO.Enumeration;
using LatticeSql.Output;

namespace LatticeSql.Writeback.Entries;

/// <summary>A pattern of paths under the output folder. It ignores case, and never leads through a link.</summary>
internal sealed class Glob
{
    private const string AnyDepth = "**";
    private const int MostParts = 32;

    private static readonly EnumerationOptions EveryEntry = new() { AttributesToSkip = 0 };

    private readonly string[] _parts;

    /// <param name="pattern">
    /// The glob, which may start with the output folder's own name, as latticesql's examples do.
    /// </param>
    /// <param name="outputFolder">That folder's full path.</param>
    public Glob(string pattern, string outputFolder)
    {
        if (Path.IsPathRooted(pattern) || pattern.Split('/', '\\').Contains(".."))
        {
            throw new LatticeException($"'{pattern}' must start in the output folder. Make it relative, without '..'.");
        }

        // The rules for a declared path hold, with a letter in the place of each wildcard.
        PortablePath.Declared(pattern.Replace('*', 'x').Replace('?', 'x'));
        var path = string.Join('/', pattern.Split('/', '\\').Where(part => part is not ("" or ".")));
        _parts = PortablePath.WithoutFolderName(path, outputFolder).Split('/');
        _parts = _parts[^1] == AnyDepth ? [.. _parts, "*"] : _parts;
        if (_parts.Length > MostParts)
        {
            throw new LatticeException($"The glob has more than {MostParts} parts. Use ** for the folders between.");
        }
    }

    public bool Matches(string path) => IsAt(After(path), _parts.Length);

    /// <summary>What a file in a folder must be called to match, or null if none can.</summary>
    public string? NameIn(string folder)
    {
        var places = After(folder);
        for (var part = _parts.Length - 1; part >= 0; part--)
        {
            if (IsAt(places, part))
            {
                return string.Join('/', _parts[part..].Where(name => name != AnyDepth));
            }
        }

        return null;
    }

    /// <summary>The files that match at or under a path, in order of name. A link is listed, and not entered.</summary>
    public List<string> Find(OutputFolder root, string under = "")
    {
        List<string> found = [];
        var places = After(under);
        if (places == 0 || (under.Length > 0 && root.IsBehindLink(under)))
        {
            return found;
        }

        if (Directory.Exists(root[under]) && (under.Length == 0 || !OutputFolder.IsLink(root[under])))
        {
            Walk(root, under, places, found);
        }
        else if (IsAt(places, _parts.Length) && Path.Exists(root[under]))
        {
            found.Add(under);
        }

        found.Sort(StringComparer.Ordinal);
        return found;
    }

    private static bool IsAt(long places, int part) => (places & (1L << part)) != 0;

    private void Walk(OutputFolder root, string folder, long places, List<string> found)
    {
        List<Tuple<string, bool>> entries;
        try
        {
            entries = [.. new FileSystemEnumerable<Tuple<string, bool>>(root[folder], Describe, EveryEntry)
            {
                ShouldIncludePredicate = (ref entry) => Step(places, entry.FileName) != 0,
            }];
        }
        catch (DirectoryNotFoundException)
        {
            return;
        }

        foreach (var (name, isFolder) in entries)
        {
            var (path, next) = (PortablePath.Join(folder, name), Step(places, name));
            if (isFolder && next != 1L << _parts.Length)
            {
                Walk(root, path, next, found);
            }
            else if (!isFolder && IsAt(next, _parts.Length))
            {
                found.Add(path);
            }
        }

        static Tuple<string, bool> Describe(ref FileSystemEntry entry) =>
            new(entry.FileName.ToString(), entry.IsDirectory && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint));
    }

    /// <summary>
    /// The parts of the pattern that could come next after a path, a bit for each; the last bit is the end.
    /// </summary>
    private long After(string path)
    {
        var places = Spread(1);
        foreach (var name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            places = Step(places, name);
        }

        return places;
    }

    private long Step(long places, ReadOnlySpan<char> name)
    {
        var next = 0L;
        for (var part = 0; part < _parts.Length && name is not (".lattice" or ".git"); part++)
        {
            if (IsAt(places, part))
            {
                next |= _parts[part] == AnyDepth ? 1L << part
                    : FileSystemName.MatchesSimpleExpression(_parts[part], name) ? 2L << part
                    : 0;
            }
        }

        return Spread(next);
    }

    // ** may stand for no folder at all.
    private long Spread(long places)
    {
        for (var part = 0; part < _parts.Length; part++)
        {
            places |= IsAt(places, part) && _parts[part] == AnyDepth ? 2L << part : 0;
        }

        return places;
    }
}
