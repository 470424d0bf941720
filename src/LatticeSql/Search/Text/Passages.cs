using System.Text;

namespace LatticeSql.Search.Text;

/// <summary>
/// Cuts long text into pieces that a small model reads whole. Sizes are in UTF-8 bytes, which follow tokens across
/// scripts far better than characters do.
/// </summary>
internal static class Passages
{
    private static readonly Func<string, int, bool>[] BreaksByPreference =
    [
        (text, at) => text[at - 1] is '\n',
        (text, at) => text[at - 1] is '。' or '！' or '？' || (text[at - 1] is '.' or '!' or '?' && text[at] == ' '),
        (text, at) => char.IsWhiteSpace(text[at - 1]),
        (text, at) => char.IsPunctuation(text[at - 1]),
    ];

    /// <summary>The pieces, trimmed, and none of them empty or over <paramref name="mostBytes"/>.</summary>
    public static List<string> Of(string text, int mostBytes)
    {
        List<string> passages = [];
        for (int start = 0, next; start < text.Length; start = next)
        {
            // Aiming below the limit keeps the last piece from being a scrap.
            (var end, next) = Reach(text, start, mostBytes) == text.Length
                ? (text.Length, text.Length)
                : Break(text, start, Reach(text, start, mostBytes * 3 / 4));
            if (text.AsSpan(start..end).Trim() is { IsEmpty: false } passage)
            {
                passages.Add(passage.ToString());
            }
        }

        return passages;
    }

    private static int Reach(string text, int start, int bytes)
    {
        var end = start;
        foreach (var rune in text.AsSpan(start).EnumerateRunes())
        {
            if ((bytes -= rune.Utf8SequenceLength) < 0)
            {
                break;
            }

            end += rune.Utf16SequenceLength;
        }

        return end;
    }

    /// <returns>Where this piece ends and the next starts.</returns>
    private static (int End, int Next) Break(string text, int start, int end)
    {
        foreach (var isBreak in BreaksByPreference)
        {
            for (var at = end; at > (start + end) / 2; at--)
            {
                if (isBreak(text, at))
                {
                    return (at, at);
                }
            }
        }

        // The cut may part a word of two characters, which the next piece then has whole.
        Rune.DecodeLastFromUtf16(text.AsSpan(..end), out _, out var overlap);
        return (end, end - overlap);
    }
}
