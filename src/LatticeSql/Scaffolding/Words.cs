using System.Globalization;

namespace LatticeSql.Scaffolding;

/// <summary>Reads names as words. A phrase is lower-case words with a space between them.</summary>
internal static class Words
{
    private static readonly string[] Uncountable =
        ["data", "metadata", "media", "info", "staff", "news", "series", "species", "equipment", "feedback", "stock"];

    private static readonly (string One, string Many)[] Irregular =
    [
        ("person", "people"), ("child", "children"), ("man", "men"), ("woman", "women"), ("movie", "movies"),
        ("cookie", "cookies"), ("cache", "caches"), ("alias", "aliases"), ("analysis", "analyses"),
        ("quiz", "quizzes"), ("shelf", "shelves"), ("status", "statuses"), ("bus", "buses"), ("campus", "campuses"),
        ("menu", "menus"), ("sku", "skus"), ("hero", "heroes"), ("criterion", "criteria"),
    ];

    /// <summary>The runs of letters and digits, also parted where the case changes, each as it is written.</summary>
    public static List<string> Split(string name)
    {
        List<string> words = [];
        for (int start = 0, at = 0; at <= name.Length; at++)
        {
            var isGap = at == name.Length || !(char.IsLetterOrDigit(name[at]) || (at > start && IsMark(name[at])));
            if (isGap || (at > start && StartsWord(name, at)))
            {
                words.Add(name[start..at]);
                start = isGap ? at + 1 : at;
            }
        }

        return words.FindAll(word => word.Length > 0);
    }

    /// <summary><c>InvoiceLine</c> and <c>invoice_line</c> as "invoice line".</summary>
    public static string Phrase(string name) => string.Join(' ', Split(name)).ToLowerInvariant();

    public static string Capitalize(string text) => text is [var first, .. var rest]
        ? char.ToUpperInvariant(first) + rest
        : text;

    public static bool EndsWith(string phrase, string ending) =>
        phrase == ending || phrase.EndsWith(" " + ending, StringComparison.Ordinal);

    public static string Last(string phrase) => phrase[(phrase.LastIndexOf(' ') + 1)..];

    public static string Singular(string phrase) => Inflect(phrase, word => word switch
    {
        _ when Array.Find(Irregular, pair => pair.One == word || pair.Many == word).One is { } one => one,
        [_, _, .., 'i', 'e', 's'] => word[..^3] + "y",
        [.., 's', 's', 'e', 's'] or [.., 'x', 'e', 's'] or [.., 'c' or 's', 'h', 'e', 's'] => word[..^2],
        [.., not ('s' or 'u' or 'i'), 's'] => word[..^1],
        _ => word,
    });

    public static string Plural(string phrase) => Inflect(phrase, word => word switch
    {
        _ when Array.Find(Irregular, pair => pair.One == word || pair.Many == word).Many is { } many => many,
        [.., 's', 's'] or [.., 'x'] or [.., 'c' or 's', 'h'] => word + "es",
        [.., 's'] or [.., not 'e', 'e', 'd'] => word,
        [.., not ('a' or 'e' or 'o' or 'u'), 'y'] => word[..^1] + "ies",
        _ => word + "s",
    });

    // Only a last word that may be an English noun changes.
    private static string Inflect(string phrase, Func<string, string> change) =>
        Last(phrase) is { Length: > 2 } word && word.All(char.IsAsciiLetter) && !Uncountable.Contains(word)
            ? phrase[..^word.Length] + change(word)
            : phrase;

    private static bool IsMark(char character) =>
        char.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static bool StartsWord(string name, int at) =>
        char.IsUpper(name[at]) && (!char.IsUpper(name[at - 1]) || (at + 1 < name.Length && char.IsLower(name[at + 1])));
}
