using System.Globalization;
using System.Text;

namespace LatticeSql.Output;

/// <summary>
/// Paths under the output folder: relative, with forward slashes, and valid on Linux, macOS and Windows alike.
/// </summary>
internal static class PortablePath
{
    /// <summary>No name made from data has this, so a name that gains it cannot clash with one.</summary>
    public const char Disambiguator = '=';

    /// <summary>Leaves room for a key's suffix within the 255 bytes that file systems allow.</summary>
    private const int LongestSegment = 180;

    private const int LongestDeclaredSegment = 240;
    private const string Forbidden = "/\\:*?\"<>|";

    public static string Join(string folder, string name) => folder.Length == 0 ? name : $"{folder}/{name}";

    public static string Parent(string path) => path[..Math.Max(0, path.LastIndexOf('/'))];

    /// <summary>A path, then the folders above it, nearest first.</summary>
    public static IEnumerable<string> SelfAndParents(string path)
    {
        for (; path.Length > 0; path = Parent(path))
        {
            yield return path;
        }
    }

    /// <summary>A path less the output folder's own name, with which latticesql's examples start theirs.</summary>
    public static string WithoutFolderName(string path, string outputFolder)
    {
        var folder = outputFolder.Replace('\\', '/');
        var prefix = SelfAndParents(path).Skip(1)
            .FirstOrDefault(parent => folder.EndsWith("/" + parent, StringComparison.Ordinal));
        return prefix is null ? path : path[(prefix.Length + 1)..];
    }

    /// <summary>The same for any two paths that some file system would take for one.</summary>
    public static string Fold(string path) =>
        Unicode.Normalize(path, NormalizationForm.FormKD) is var plain && Ascii.IsValid(plain)
            ? plain.ToLowerInvariant()
            : plain.ToUpperInvariant().ToLowerInvariant().Replace("ß", "ss").Replace('ı', 'i');

    public static long Identity(string path) => Hash64.Of(Fold(path));

    /// <summary>
    /// Any text as one file or folder name, changed as little as may be. Empty if nothing of it is left.
    /// </summary>
    public static string Segment(string text)
    {
        var name = new StringBuilder(Math.Min(text.Length, LongestSegment));
        var bytes = 0;
        foreach (var rune in Unicode.Normalize(text, NormalizationForm.FormC).AsSpan().TrimStart().EnumerateRunes())
        {
            if (Replacement(rune) is not { } kept)
            {
                continue;
            }

            if ((bytes += kept.Utf8SequenceLength) > LongestSegment)
            {
                break;
            }

            _ = kept.IsBmp ? name.Append((char)kept.Value) : name.Append(kept.ToString());
        }

        var segment = name.ToString().TrimStart(' ').TrimEnd('.', ' ');
        return IsSpecial(segment) ? "_" + segment : segment;
    }

    /// <summary>
    /// A path that a callback made from data. Its slashes stay, and each name between them is made safe.
    /// </summary>
    public static string FromData(string? path) =>
        string.Join('/', (path ?? "").Split('/', '\\').Select(Segment).Where(segment => segment.Length > 0));

    /// <summary>
    /// A file's path as the user declared it. What is wrong with it is an error, for the user to correct.
    /// </summary>
    public static string Declared(string path) =>
        DeclaredFolder(path) is { Length: > 0 } clean && path[^1] is not ('/' or '\\')
        ? clean
        : throw new LatticeException($"'{path}' names no file. Give a path such as NOTES.md.");

    public static string DeclaredFolder(string path)
    {
        var segments = Array.FindAll(path.Split('/', '\\'), segment => segment is not ("" or "."));
        if (path is ['/' or '\\', ..] or [_, ':', '/' or '\\', ..] || Array.IndexOf(segments, "..") >= 0)
        {
            throw new LatticeException($"The path '{path}' leaves the output folder. Make it relative, without '..'.");
        }

        return Array.Find(segments, IsUnportable) is { } name
            ? throw new LatticeException(
                $"'{name}' cannot be a file's name on every system, or is reserved. Leave out {Forbidden[2..]}, a " +
                "final dot or space, and names such as CON, .git and .lattice.")
            : string.Join('/', segments);
    }

    /// <summary>Whether a path that was read from the output folder, where anyone may write, can be acted on.</summary>
    public static bool IsInside(string path) =>
        !Path.IsPathRooted(path) && !path.Contains('\0')
        && Array.TrueForAll(
            path.Split('/', '\\'), segment => segment.TrimEnd('.', ' ').Length > 0 && !IsSpecialFolder(segment));

    private static Rune? Replacement(Rune rune) => Rune.GetUnicodeCategory(rune) switch
    {
        UnicodeCategory.Control => null,
        UnicodeCategory.SpaceSeparator or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator =>
            new Rune(' '),

        // Invisible, and ignored by some file systems. The joiners stay, since emoji and Persian are spelt with them.
        UnicodeCategory.Format when rune.Value is not (0x200c or 0x200d or >= 0xe0020) => null,
        UnicodeCategory.OtherNotAssigned => new Rune('-'),
        _ when rune.IsAscii && (rune.Value == Disambiguator || Forbidden.Contains((char)rune.Value)) => new Rune('-'),
        _ => rune,
    };

    private static bool IsUnportable(string name) =>
        name.Any(c => c < ' ' || Forbidden.Contains(c))
        || name[^1] is '.' or ' ' || IsSpecial(name) || Encoding.UTF8.GetByteCount(name) > LongestDeclaredSegment;

    private static bool IsSpecialFolder(string name) => name is ['.', ..] && Fold(name) is ".git" or ".lattice";

    /// <summary>
    /// Whether Windows takes the name for a device, with any extension, or a tool takes it for its own.
    /// </summary>
    private static bool IsSpecial(string name)
    {
        var stem = (name.IndexOf('.') is >= 0 and var dot ? name.AsSpan(0, dot) : name).TrimEnd(' ');
        return IsSpecialFolder(name) || (stem.Length is >= 3 and <= 7 && Fold(stem.ToString())
            is "con" or "prn" or "aux" or "nul" or "conin$" or "conout$"
            or ['c', 'o', 'm', >= '0' and <= '9'] or ['l', 'p', 't', >= '0' and <= '9']);
    }
}
