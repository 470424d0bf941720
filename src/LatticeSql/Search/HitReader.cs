using System.Runtime.InteropServices;
using LatticeSql.History;
using LatticeSql.Search.Index;
using LatticeSql.Search.Ranking;
using LatticeSql.Storage;

namespace LatticeSql.Search;

/// <summary>
/// Reads the best rows from the database, which has the last word: one that is gone or filtered out gives its place to
/// the next.
/// </summary>
internal sealed class HitReader(List<Ranked> tables, SearchOptions options, CancellationToken cancellationToken)
{
    /// <summary>How many times more candidates are picked when the last were not enough.</summary>
    private const int Growth = 8;

    public async Task<List<SearchHit>> ReadAsync(Session session)
    {
        var selects = tables.ConvertAll(ranked => ranked.Table.SelectOne(options.Filters));
        List<SearchHit> hits = [];
        for (long tried = 0, wanted = options.Limit; hits.Count < options.Limit; tried = wanted, wanted *= Growth)
        {
            var best = Best(wanted);
            for (var i = (int)tried; i < best.Count && hits.Count < options.Limit; i++)
            {
                var (table, index, _, isByWords) = tables[best[i].Table];
                var key = RowImage.Read(await index.KeyOfAsync(PassageId.Row(best[i].Passage)))!;
                if (await session.QueryAsync(selects[best[i].Table](key), cancellationToken) is [var stored, ..])
                {
                    var row = table.Show(stored);
                    var snippet = Snippet(table, row, best[i].Passage, isByWords);
                    hits.Add(new SearchHit(table.Name, table.Table.Show(key), Shortest(best[i].Score), row, snippet));
                }
            }

            if (best.Count < wanted)
            {
                break;
            }
        }

        return hits;
    }

    private static double Shortest(float score) => (double)SqlValue.From(score, nameof(score))!;

    private static string Snippet(SearchedTable table, Row row, long passage, bool isByWords)
    {
        var (text, place) = (table.TextOf(row), PassageId.Place(passage));
        var passages = table.Split(isByWords ? text.Keywords : text.Meaning);
        passages = place < passages.Count ? passages : table.Split(text.Keywords);
        if (place >= passages.Count)
        {
            return "";
        }

        var line = string.Join(' ', passages[place].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return $"{(place > 0 ? "…" : "")}{line}{(place < passages.Count - 1 ? "…" : "")}";
    }

    /// <summary>The best candidates, best first, without sorting the rest.</summary>
    private List<Candidate> Best(long count)
    {
        PriorityQueue<Candidate, Candidate> kept = new();
        var least = (float)options.MinScore;
        for (var table = 0; table < tables.Count; table++)
        {
            foreach (var (passage, score) in CollectionsMarshal.AsSpan(tables[table].Rows))
            {
                // Of equal scores the earlier row stays.
                if (kept.Count < count ? score >= least : score > least)
                {
                    var candidate = new Candidate(table, passage, score);
                    kept.Enqueue(candidate, candidate);
                    if (kept.Count > count)
                    {
                        kept.Dequeue();
                    }

                    least = kept.Count == count ? kept.Peek().Score : least;
                }
            }
        }

        return [.. kept.UnorderedItems.Select(item => item.Element).OrderDescending()];
    }

    private readonly record struct Candidate(int Table, long Passage, float Score) : IComparable<Candidate>
    {
        public int CompareTo(Candidate other) =>
            (Score, other.Table, other.Passage).CompareTo((other.Score, Table, Passage));
    }
}
