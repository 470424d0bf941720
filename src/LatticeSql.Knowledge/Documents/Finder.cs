using System.Text;
using LatticeSql.Knowledge.Graph;
using LatticeSql.Knowledge.Storage;

namespace LatticeSql.Knowledge.Documents;

/// <summary>The questions that the core's search answers.</summary>
internal sealed class Finder(Lattice db, CancellationToken cancellationToken)
{
    private const int Candidates = 10;
    private const int WordsAsked = 30;

    /// <summary>The share of pairs of neighbouring words that two texts have in common, by Dice's measure.</summary>
    private const double LeastLikeness = 0.6;

    /// <summary>From here on come the scripts that are written without spaces.</summary>
    private const int FirstIdeograph = 0x2E80;

    public async Task<DocumentSearch> SearchAsync(string query, string? topic, SearchOptions options)
    {
        Filter[] ofTopic = Names.OrNull(topic) is { } wanted ? [Filter.Eq("topic_key", Names.Key(wanted))] : [];
        var result = await db.SearchAsync(
            query,
            options with { Table = Tables.Document, Filters = [.. options.Filters, .. ofTopic] },
            cancellationToken);
        return new DocumentSearch(
            [.. result.Hits.Select(
                hit => new DocumentHit(StoredDocument.SummaryFrom(hit.Row), hit.Score, hit.Snippet))],
            result.Warnings);
    }

    public async Task<IReadOnlyList<DocumentSummary>> NearDuplicatesAsync(KnowledgeDocument document)
    {
        var (title, words) = (Names.Key(document.Title), Words(document.Content));
        var pairs = Pairs(words);

        // Long words are the rare ones, which bring a copy to the top and are quick to look up.
        var telling = words.Distinct().OrderByDescending(word => word.Length).Take(WordsAsked);
        var options = new SearchOptions { Table = Tables.Document, Mode = SearchMode.Keyword, Limit = Candidates };
        var found = await db.SearchAsync($"{document.Title} {string.Join(' ', telling)}", options, cancellationToken);
        return
        [
            .. found.Hits.Select(hit => hit.Row)
                .Where(row => row.Text("id") != document.Id)
                .Where(row => Names.Key(row.Text("title")) == title
                    || Likeness(pairs, Pairs(Words(row.Text("content")))) >= LeastLikeness)
                .Select(StoredDocument.SummaryFrom),
        ];
    }

    private static double Likeness(HashSet<(string, string)> one, HashSet<(string, string)> other) =>
        2.0 * one.Count(other.Contains) / Math.Max(1, one.Count + other.Count);

    private static HashSet<(string, string)> Pairs(List<string> words) => [.. words.Prepend("").Zip(words)];

    private static List<string> Words(string text)
    {
        var spaced = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            spaced.Append(
                !Rune.IsLetterOrDigit(rune) ? " "
                : rune.Value >= FirstIdeograph ? $" {rune} "
                : Rune.ToLowerInvariant(rune).ToString());
        }

        return [.. spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries)];
    }
}
