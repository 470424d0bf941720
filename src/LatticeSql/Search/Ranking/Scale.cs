namespace LatticeSql.Search.Ranking;

/// <summary>Turns one kind of score into standard deviations from its mean, in which different kinds add up.</summary>
internal readonly record struct Scale(float Mean, float Deviation)
{
    /// <summary>
    /// In a large table a rare word is hundreds of deviations above the mean, and would leave meaning no say.
    /// </summary>
    private const float MostDeviations = 8;

    /// <param name="scores">NaN is passed over.</param>
    /// <param name="population">How many scores there are at least; those that are not given are 0.</param>
    public static Scale Over(IEnumerable<float[]> scores, long population = 0)
    {
        var (count, sum, squares, top) = (0L, 0d, 0d, 0f);
        foreach (var some in scores)
        {
            foreach (var score in some)
            {
                if (!float.IsNaN(score))
                {
                    (count, sum, squares) = (count + 1, sum + score, squares + ((double)score * score));
                    top = Math.Max(top, score);
                }
            }
        }

        count = Math.Max(1, Math.Max(count, population));
        var mean = sum / count;
        var deviation = Math.Sqrt(Math.Max(0, (squares / count) - (mean * mean)));
        return new Scale((float)mean, (float)Math.Max(deviation, (top - mean) / MostDeviations));
    }

    /// <summary>The sum for text with no vector. What has a query's words is likely to have its meaning.</summary>
    public static float WithoutMeaning(float words) => words + Math.Clamp(words / 2, 0, MostDeviations / 2);

    public float Of(float score) => Deviation > 1e-6f ? (score - Mean) / Deviation : 0;
}
