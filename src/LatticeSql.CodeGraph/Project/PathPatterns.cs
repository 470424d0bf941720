namespace LatticeSql.CodeGraph.Project;

/// <summary>
/// Patterns as in <c>.gitignore</c>. They are matched by hand, since every query reads them and regular expressions
/// would take longer to build than the query takes.
/// </summary>
internal sealed class PathPatterns
{
    private readonly List<Pattern> _patterns = [];
    private readonly PathPatterns? _outer;
    private readonly string _prefix;
    private readonly int _skipped;

    /// <param name="lines">The patterns.</param>
    /// <param name="outer">Those that count where none of these matches.</param>
    /// <param name="folder">The folder of the project in which they stand, with its slash.</param>
    /// <param name="project">If they stand above the project: the way down to it, with its slash.</param>
    public PathPatterns(IEnumerable<string> lines, PathPatterns? outer = null, string folder = "", string project = "")
    {
        (_outer, _skipped, _prefix) = (outer, folder.Length, project);
        foreach (var line in lines.Where(line => line is not ['#', ..]))
        {
            var text = line.TrimEnd(' ') is [.., '\\'] escaped && escaped != line ? escaped + ' ' : line.TrimEnd(' ');
            var body = (text is ['!', .. var rest] ? rest : text).TrimEnd('/');
            if (body != "")
            {
                _patterns.Add(
                    new Pattern(body.TrimStart('/').Split('/'), body.Contains('/'), text[^1] == '/', text[0] == '!'));
            }
        }
    }

    /// <summary>Whether a path is matched itself. Its folders are taken not to be.</summary>
    public bool Matches(string path, bool isFolder)
    {
        var names = _patterns.Count == 0 ? [] : (_prefix + path[_skipped..]).Split('/');
        for (var i = _patterns.Count - 1; i >= 0; i--)
        {
            var (parts, isAnchored, needsFolder, isNegated) = _patterns[i];
            if ((isFolder || !needsFolder) && (isAnchored ? Fits(parts, names) : Fits(parts[0], names[^1])))
            {
                return !isNegated;
            }
        }

        return _outer?.Matches(path, isFolder) == true;
    }

    /// <summary>Whether a file, or a folder above it, is matched.</summary>
    public bool Covers(string file) =>
        Matches(file, isFolder: false) || ProjectPath.Folders(file).Any(folder => Matches(folder, isFolder: true));

    private static bool Fits(ReadOnlySpan<string> parts, ReadOnlySpan<string> names)
    {
        // On a mismatch only the last ** takes one more name, which keeps the work quadratic.
        int part = 0, name = 0, star = -1, resume = 0;
        while (name < names.Length)
        {
            if (part < parts.Length && parts[part] == "**")
            {
                (star, resume) = (++part, name);
            }
            else if (part < parts.Length && Fits(parts[part], names[name]))
            {
                (part, name) = (part + 1, name + 1);
            }
            else if (star >= 0)
            {
                (part, name) = (star, ++resume);
            }
            else
            {
                return false;
            }
        }

        return part == parts.Length;
    }

    private static bool Fits(string pattern, string name)
    {
        int at = 0, letter = 0, star = -1, resume = 0;
        while (letter < name.Length)
        {
            if (at < pattern.Length && pattern[at] == '*')
            {
                (star, resume) = (++at, letter);
            }
            else if (at < pattern.Length && Take(pattern, ref at, name[letter]))
            {
                letter++;
            }
            else if (star >= 0)
            {
                (at, letter) = (star, ++resume);
            }
            else
            {
                return false;
            }
        }

        return !pattern.AsSpan(at).ContainsAnyExcept('*');
    }

    private static bool Take(string pattern, ref int at, char letter)
    {
        var first = pattern[at++];
        if (first != '[')
        {
            return first == '\\' ? at < pattern.Length && pattern[at++] == letter : first == '?' || first == letter;
        }

        var isNegated = at < pattern.Length && pattern[at] is '!' or '^';
        var (start, isIn) = (at += isNegated ? 1 : 0, false);
        for (; at < pattern.Length && (at == start || pattern[at] != ']'); at++)
        {
            var low = pattern[at];
            var high = pattern.AsSpan(at + 1) is ['-', not ']', ..] ? pattern[at += 2] : low;
            isIn |= letter == low || (letter >= low && letter <= high);
        }

        return at++ < pattern.Length && isIn != isNegated;
    }

    private sealed record Pattern(string[] Parts, bool IsAnchored, bool NeedsFolder, bool IsNegated);
}
