using System.Buffers;
using LatticeSql.Storage;

namespace LatticeSql.Writes;

internal static class Sanitizer
{
    private static readonly SearchValues<char> Dropped = SearchValues.Create(
        "\0\x01\x02\x03\x04\x05\x06\a\b\v\f\x0e\x0f" +
        "\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\e\x1c\x1d\x1e\x1f\x7f");

    /// <summary>Drops control characters other than tab and line ends, then cuts the text to a length.</summary>
    public static string Clean(string text, int limit) => ValueText.Cut(
        text.AsSpan().ContainsAny(Dropped) ? string.Concat(text.Where(c => !Dropped.Contains(c))) : text, limit);
}
