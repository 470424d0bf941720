using System.Globalization;
using System.Text;

namespace LatticeSql.Scaffolding;

/// <summary>Keeps a name from ending the string or the comment that it stands in.</summary>
internal static class Escape
{
    /// <summary>A string literal that YAML, C# and TypeScript all read the same way.</summary>
    public static string Quoted(string text) => $"\"{Line(text.Replace("\\", "\\\\").Replace("\"", "\\\""))}\"";

    /// <summary>The text with every line break and invisible character spelt out as <c>\uXXXX</c>.</summary>
    public static string Line(string text)
    {
        var line = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            line.Append(IsInvisible(rune) ? $"\\u{rune.Value:X4}" : rune.ToString());
        }

        return line.ToString();
    }

    private static bool IsInvisible(Rune rune) =>
        rune is { IsBmp: true, Value: not ' ' }
        && (Rune.IsWhiteSpace(rune) || Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.OtherNotAssigned);
}
