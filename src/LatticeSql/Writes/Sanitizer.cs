using LatticeSql.Storage;

namespace LatticeSql.Writes;

internal static class Sanitizer
{
    /// <summary>Drops control characters other than tab and line ends, then cuts the text to a length.</summary>
    public static string Clean(string text, int limit)
    {
        var mayHaveControls = text.AsSpan().ContainsAnyInRange('\0', '\x1f') || text.Contains('\x7f');
        return ValueText.Cut(mayHaveControls && !text.All(IsKept) ? string.Concat(text.Where(IsKept)) : text, limit);
    }

    private static bool IsKept(char c) => c is (>= ' ' and not '\x7f') or '\t' or '\n' or '\r';
}
