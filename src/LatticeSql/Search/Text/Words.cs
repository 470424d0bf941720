using System.Globalization;
using System.Text;

namespace LatticeSql.Search.Text;

/// <summary>
/// Text as the words that the index holds and a query asks for. Stored indexes depend on it: a change here needs a new
/// <see cref="Revision"/>.
/// </summary>
internal static class Words
{
    public const int Revision = 1;

    /// <summary>
    /// The words in lower case and without accents, with one space between them. In scripts that are written without
    /// spaces, each character is a word.
    /// </summary>
    public static string Of(string text)
    {
        var words = new StringBuilder(text.Length + 1);
        foreach (var rune in Fold(text).EnumerateRunes())
        {
            var standsAlone = IsUnspaced(rune) || Rune.GetUnicodeCategory(rune) == UnicodeCategory.OtherSymbol;
            var isWordPart = Rune.IsLetterOrDigit(rune) || IsMark(rune);
            if (standsAlone || !isWordPart)
            {
                EndWord(words);
            }

            if (standsAlone)
            {
                words.Append(rune.ToString()).Append(' ');
            }
            else if (isWordPart)
            {
                _ = rune.IsBmp ? words.Append((char)rune.Value) : words.Append(rune.ToString());
            }
        }

        return words.ToString(0, words is [.., ' '] ? words.Length - 1 : words.Length);
    }

    /// <summary>Chinese, Japanese, Korean with its attached particles, Thai, Lao, Burmese and Khmer.</summary>
    public static bool IsUnspaced(Rune rune) =>
        rune.Value is (>= 0x0E00 and <= 0x0EFF) or (>= 0x1000 and <= 0x109F) or (>= 0x1780 and <= 0x17FF)
            or (>= 0x3040 and <= 0x9FFF) or (>= 0xAC00 and <= 0xD7AF) or (>= 0xF900 and <= 0xFAFF)
            or (>= 0x20000 and <= 0x3FFFF)
        && (Rune.IsLetter(rune) || IsMark(rune));

    private static bool IsMark(Rune rune) =>
        Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static void EndWord(StringBuilder words)
    {
        if (words is [.., not ' '])
        {
            words.Append(' ');
        }
    }

    private static string Fold(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text.ToLowerInvariant();
        }

        var folded = new StringBuilder(text.Length);
        foreach (var c in Unicode.Normalize(text, NormalizationForm.FormKD).ToLowerInvariant())
        {
            _ = c switch
            {
                // Accents, Hebrew and Arabic vowel signs, the soft hyphen, joiners and variation selectors.
                (>= '\u0300' and <= '\u036f') or (>= '\u05b0' and <= '\u05bd') or (>= '\u064b' and <= '\u0655')
                    or '\u00ad' or '\u200c' or '\u200d' or (>= '\ufe00' and <= '\ufe0f') => folded,
                'ß' => folded.Append("ss"),
                'æ' => folded.Append("ae"),
                'œ' => folded.Append("oe"),
                _ => folded.Append("øłđıς".IndexOf(c) is >= 0 and var at ? "oldiσ"[at] : c),
            };
        }

        // Korean syllables and voiced kana are put together again.
        return folded.ToString().Normalize(NormalizationForm.FormC);
    }
}
