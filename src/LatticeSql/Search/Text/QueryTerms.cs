using System.Text;

namespace LatticeSql.Search.Text;

/// <summary>The words and phrases to look for in a question as people type it. There is no syntax.</summary>
internal static class QueryTerms
{
    /// <summary>Each costs a lookup, and a whole document can be given as a query.</summary>
    private const int Most = 64;

    private static readonly HashSet<string> StopWords = [.. """
        a about after all also am an and any are as at be because been before being but by can could d did do does doing
        for from had has have having he her here hers him his how i if in into is it its ll m me might my no nor not of
        on or our ours re s shall she should so some such t than that the their theirs them then there these they this
        those to too us ve very was we were what when where which while who whom whose why will with would you
        your yours
        """.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)];

    /// <summary>Each is one or more of <see cref="Words"/>, which must follow one another.</summary>
    public static List<string> Of(string query)
    {
        List<string> terms = [];
        var isShouted = !query.Any(char.IsLower);
        foreach (var chunk in query.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            // "IT" and "WHO" are names, and these three are a habit from other searches.
            var isName = !isShouted && chunk.Count(char.IsUpper) > 1 && !chunk.Any(char.IsLower)
                && chunk is not ("AND" or "OR" or "NOT");
            AddChunk(terms, chunk, keepsStopWords: isName);
        }

        var quoted = query.Split('"', '“', '”');
        terms.AddRange(quoted.Where((_, i) => i % 2 == 1 && i < quoted.Length - 1).Select(Words.Of));
        terms.RemoveAll(term => term.Length == 0);
        if (terms.Count == 0 && Words.Of(query) is { Length: > 0 } all)
        {
            terms = [all, .. all.Split(' ')];
        }

        return [.. terms.Distinct().Take(Most)];
    }

    private static void AddChunk(List<string> terms, string chunk, bool keepsStopWords)
    {
        var words = Words.Of(chunk).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        for (var i = 0; i < words.Length; i++)
        {
            // Most words in a script without spaces have two characters, and nothing tells where they start.
            if (IsUnspaced(i) && IsUnspaced(i + 1))
            {
                terms.Add($"{words[i]} {words[i + 1]}");
            }
            else if (!(IsUnspaced(i) && IsUnspaced(i - 1)) && (keepsStopWords || !StopWords.Contains(words[i])))
            {
                terms.Add(words[i]);
            }
        }

        // A row that has atomic_write_json or e5-large as a whole beats one that has only its parts.
        if (words.Length > 1 && !chunk.AsSpan().Trim("'’‘").ContainsAny('\'', '’'))
        {
            terms.Add(string.Join(' ', words));
        }

        bool IsUnspaced(int at) => at >= 0 && at < words.Length && Words.IsUnspaced(Rune.GetRuneAt(words[at], 0));
    }
}
