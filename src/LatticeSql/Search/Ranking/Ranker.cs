using LatticeSql.Search.Index;
using LatticeSql.Search.Text;

namespace LatticeSql.Search.Ranking;

/// <summary>A table that is ready to be searched.</summary>
/// <param name="Table">The table.</param>
/// <param name="Vectors">Its vectors.</param>
/// <param name="Query">The query as its model sees it; null if it is searched only by words.</param>
internal sealed record Target(SearchedTable Table, VectorCache Vectors, float[]? Query);

/// <summary>A table's scored rows, in the order of their numbers. Good while the index's transaction lasts.</summary>
internal sealed record Ranked(SearchedTable Table, TableIndex Index, List<Scored> Rows, bool IsByWords);

/// <summary>Scores the rows of some tables so that they compare.</summary>
internal static class Ranker
{
    /// <summary>The hybrid score of an average row.</summary>
    public const float Average = 0.5f;

    /// <summary>Among two or three rows nothing can stand out, however well its words match.</summary>
    private const int LeastPopulation = 10;

    /// <summary>The sum of deviations that is shown as 0.75.</summary>
    private const float HalfWay = 6;

    public static async Task<List<Ranked>> RankAsync(
        IndexParts parts, List<Target> targets, string query, SearchMode mode)
    {
        List<TableIndex> indexes = [];
        List<PassageScores?> passages = [];
        foreach (var target in targets)
        {
            indexes.Add(await parts.OfAsync(target.Table));
            passages.Add(await ScanAsync(target, indexes[^1]));
        }

        var words = mode == SearchMode.Semantic ? [] : await KeywordScores.FindAsync(indexes, QueryTerms.Of(query));
        var rows = mode switch
        {
            SearchMode.Keyword => [.. words.Select(KeywordScores.OfRows)],
            SearchMode.Semantic => passages.ConvertAll(scores => scores?.ByMeaning() ?? []),
            _ => Fuse(passages, words, indexes.Sum(index => index.PassageCount)),
        };
        return [.. targets.Select((target, i) => new Ranked(target.Table, indexes[i], rows[i], target.Query is null))];
    }

    private static async ValueTask<PassageScores?> ScanAsync(Target target, TableIndex index)
    {
        if (target.Query is not { } query)
        {
            return null;
        }

        await target.Vectors.LoadAsync(index, query.Length);
        return new PassageScores(target.Table, target.Vectors, query);
    }

    private static List<List<Scored>> Fuse(List<PassageScores?> passages, List<List<TermHit>>[] words, long population)
    {
        // A table without vectors takes part with the rows that have a word.
        var wordsOnly = passages.Select((scores, i) => scores is null ? KeywordScores.OfRows(words[i]) : []).ToList();
        foreach (var (scores, terms) in passages.Zip(words))
        {
            scores?.Weigh(terms);
        }

        var keywords = Scale.Over(
            passages.Select((scores, i) => scores?.Keywords ?? [.. wordsOnly[i].Select(row => row.Score)]),
            Math.Max(population, LeastPopulation));
        var meanings = passages.OfType<PassageScores>().GroupBy(scores => scores.Model)
            .ToDictionary(model => model.Key, model => Scale.Over(model.Select(scores => scores.Cosines)));
        var fused = passages.Select((scores, i) =>
            scores?.Fuse(keywords, meanings[scores.Model])
            ?? wordsOnly[i].ConvertAll(row => row with { Score = Scale.WithoutMeaning(keywords.Of(row.Score)) }));
        return [.. fused.Select(rows => rows.ConvertAll(row => row with { Score = Squash(row.Score) }))];
    }

    private static float Squash(float deviations) => Average * (1 + (deviations / (Math.Abs(deviations) + HalfWay)));
}
