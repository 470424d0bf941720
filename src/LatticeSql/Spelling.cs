namespace LatticeSql;

/// <summary>Finds what a misspelt name probably meant.</summary>
public static class Spelling
{
    private const int LongestCompared = 100;
    private const int MostListed = 12;

    /// <summary>A sentence that offers the nearest known name, or lists the names if none is near.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        var names = known.ToList();
        if (Nearest(name, names) is not { } nearest)
        {
            return "There are none.";
        }

        if (Distance(name, nearest) <= Math.Max(2, name.Length / 3))
        {
            return $"Did you mean '{nearest}'?";
        }

        var more = names.Count > MostListed ? $" and {names.Count - MostListed} more" : "";
        return $"The nearest is '{nearest}', out of: {string.Join(", ", names.Take(MostListed))}{more}.";
    }

    internal static string? Nearest(string name, IEnumerable<string> known) =>
        known.MinBy(candidate => Distance(name, candidate));

    /// <summary>Edit distance that ignores case and counts two swapped letters as one edit.</summary>
    public static int Distance(string left, string right)
    {
        var a = left[..Math.Min(left.Length, LongestCompared)].ToUpperInvariant();
        var b = right[..Math.Min(right.Length, LongestCompared)].ToUpperInvariant();
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var replace = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(replace, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
