using System.Runtime.InteropServices;
using LatticeSql.Search.Index;

namespace LatticeSql.Search.Ranking;

/// <summary>A row, by the passage of it that scored best.</summary>
internal readonly record struct Scored(long Passage, float Score);

/// <summary>BM25 over passages.</summary>
internal static class KeywordScores
{
    /// <summary>What a term counts for in a passage if it is only elsewhere in the same row.</summary>
    private const float RowShare = 0.5f;

    /// <summary>
    /// For each table and term, the passages that have it. A term's rarity is over all of the tables, so that their
    /// scores compare.
    /// </summary>
    public static async ValueTask<List<List<TermHit>>[]> FindAsync(List<TableIndex> indexes, List<string> terms)
    {
        List<List<TermHit>>[] found = [.. indexes.Select(_ => new List<List<TermHit>>())];
        foreach (var (index, hits) in indexes.Zip(found))
        {
            foreach (var term in terms)
            {
                hits.Add(await index.MatchAsync(term));
            }
        }

        var passages = indexes.Sum(index => index.PassageCount);
        for (var term = 0; term < terms.Count; term++)
        {
            var having = found.Sum(table => table[term].Count);
            var rarity = (float)Math.Log(1 + ((passages - having + 0.5) / (having + 0.5)));
            foreach (var table in found)
            {
                foreach (ref var hit in CollectionsMarshal.AsSpan(table[term]))
                {
                    hit = hit with { Weight = hit.Weight * rarity };
                }
            }
        }

        return found;
    }

    /// <summary>The rows that have any of the terms, in order. It merges the terms' lists, a row at a time.</summary>
    public static List<Scored> OfRows(List<List<TermHit>> terms)
    {
        List<Scored> rows = new(terms.Count == 0 ? 0 : terms.Max(hits => hits.Count));
        List<TermHit> inRow = [];
        var next = new int[terms.Count];
        while (NextRow(terms, next) is var row and not long.MaxValue)
        {
            var shared = 0f;
            inRow.Clear();
            for (var term = 0; term < terms.Count; term++)
            {
                var hits = Within(row, CollectionsMarshal.AsSpan(terms[term])[next[term]..], out var best);
                (next[term], shared) = (next[term] + hits.Length, shared + (RowShare * best));
                foreach (var hit in hits)
                {
                    inRow.Add(hit with { Weight = Math.Max(0, hit.Weight - (RowShare * best)) });
                }
            }

            var top = BestPassage(inRow);
            rows.Add(top with { Score = top.Score + shared });
        }

        return rows;
    }

    /// <summary>The first hits, as far as they are in a row.</summary>
    public static ReadOnlySpan<TermHit> Within(long row, ReadOnlySpan<TermHit> hits, out float best)
    {
        var count = 0;
        for (best = 0; count < hits.Length && PassageId.Row(hits[count].Passage) == row; count++)
        {
            best = Math.Max(best, hits[count].Weight);
        }

        return hits[..count];
    }

    private static long NextRow(List<List<TermHit>> terms, int[] next)
    {
        var row = long.MaxValue;
        for (var term = 0; term < terms.Count; term++)
        {
            row = next[term] < terms[term].Count ? Math.Min(row, PassageId.Row(terms[term][next[term]].Passage)) : row;
        }

        return row;
    }

    private static Scored BestPassage(List<TermHit> hits)
    {
        hits.Sort(static (left, right) => left.Passage.CompareTo(right.Passage));
        var (best, sum) = (new Scored(0, -1), 0f);
        for (var i = 0; i < hits.Count; i++)
        {
            sum = hits[i].Weight + (i > 0 && hits[i - 1].Passage == hits[i].Passage ? sum : 0);
            best = sum > best.Score ? new Scored(hits[i].Passage, sum) : best;
        }

        return best;
    }
}
