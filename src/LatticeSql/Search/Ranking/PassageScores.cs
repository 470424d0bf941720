using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using LatticeSql.Search.Index;

namespace LatticeSql.Search.Ranking;

/// <summary>One query's scores for every passage of a table that has vectors.</summary>
internal sealed class PassageScores(SearchedTable table, VectorCache passages, float[] query)
{
    /// <summary>An answer is often one or two passages from the words of its question.</summary>
    private const int Reach = 2;

    /// <summary>What a term counts for in the passages around one that has it.</summary>
    private const float NeighbourWords = 0.6f;

    /// <summary>What it counts for in the rest of the row.</summary>
    private const float RowWords = 0.3f;

    /// <summary>How much of its best neighbour's score a passage gains.</summary>
    private const float NeighbourScore = 0.3f;

    /// <summary>Both BM25 and cosines favour short text, which has the least to tell. This offsets that.</summary>
    private const float LengthBonus = 0.5f;

    private readonly long[] _ids = passages.Ids;

    /// <summary>Only the cosines of one model compare.</summary>
    public string Model => table.Model!.Identity;

    /// <summary>NaN where there is no vector.</summary>
    public float[] Cosines { get; } = passages.Cosines(query);

    public float[] Keywords { get; private set; } = [];

    /// <summary>The rows that have a vector, by cosine alone.</summary>
    public List<Scored> ByMeaning() => BestOfRows(Cosines);

    public void Weigh(List<List<TermHit>> terms)
    {
        Keywords = new float[_ids.Length];
        var ofTerm = new float[_ids.Length];
        foreach (var hits in terms.Where(hits => hits.Count > 0))
        {
            Array.Clear(ofTerm);
            for (ReadOnlySpan<TermHit> rest = CollectionsMarshal.AsSpan(hits); !rest.IsEmpty;)
            {
                var inRow = KeywordScores.Within(PassageId.Row(rest[0].Passage), rest, out var best);
                Spread(inRow, best, ofTerm);
                rest = rest[inRow.Length..];
            }

            TensorPrimitives.Add(Keywords, ofTerm, Keywords);
        }
    }

    /// <summary>Every row, by the sum of its two standard scores and what its surroundings add.</summary>
    public List<Scored> Fuse(Scale keywords, Scale meaning)
    {
        var sums = new float[_ids.Length];
        for (var i = 0; i < sums.Length; i++)
        {
            var words = keywords.Of(Keywords[i]);
            sums[i] = float.IsNaN(Cosines[i]) ? Scale.WithoutMeaning(words) : words + meaning.Of(Cosines[i]);
        }

        var around = new float[_ids.Length];
        for (var i = 0; i < sums.Length; i++)
        {
            for (var j = i + 1; j <= Math.Min(sums.Length - 1, i + Reach); j++)
            {
                var bond = Bond(i, j);
                around[i] = float.MaxNative(around[i], sums[j] * bond);
                around[j] = float.MaxNative(around[j], sums[i] * bond);
            }
        }

        TensorPrimitives.MultiplyAdd(around, NeighbourScore, sums, sums);
        TensorPrimitives.MultiplyAdd(passages.Lengths, LengthBonus, sums, sums);
        return BestOfRows(sums);
    }

    private float Bond(int i, int j) => PassageId.Row(_ids[i]) == PassageId.Row(_ids[j]) ? 1 : passages.Coherence;

    private void Spread(ReadOnlySpan<TermHit> inRow, float best, float[] ofTerm)
    {
        var row = PassageId.Row(inRow[0].Passage);
        var first = Array.BinarySearch(_ids, PassageId.Of(row, 0));

        // Where words and vectors come from different columns, only the row as a whole is common to them.
        var least = best * (table.IsAligned ? RowWords : 1);
        for (var i = first; i < _ids.Length && PassageId.Row(_ids[i]) == row; i++)
        {
            ofTerm[i] = Math.Max(ofTerm[i], least);
        }

        foreach (var (passage, weight) in inRow)
        {
            var i = first + PassageId.Place(passage);
            for (var j = Math.Max(0, i - Reach); j <= Math.Min(_ids.Length - 1, i + Reach); j++)
            {
                ofTerm[j] = Math.Max(ofTerm[j], j == i ? weight : weight * NeighbourWords * Bond(i, j));
            }
        }
    }

    private List<Scored> BestOfRows(float[] scores)
    {
        List<Scored> rows = new(scores.Length);
        for (var i = 0; i < scores.Length; i++)
        {
            if (float.IsNaN(scores[i]))
            {
                continue;
            }

            if (rows.Count == 0 || PassageId.Row(rows[^1].Passage) != PassageId.Row(_ids[i]))
            {
                rows.Add(new Scored(_ids[i], scores[i]));
            }
            else if (scores[i] > rows[^1].Score)
            {
                rows[^1] = new Scored(_ids[i], scores[i]);
            }
        }

        return rows;
    }
}
