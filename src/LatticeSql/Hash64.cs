namespace LatticeSql;

/// <summary>
/// FNV-1a over UTF-16 code units. Stored state and folder names hold its results, so it must never change.
/// </summary>
internal static class Hash64
{
    public const long Seed = unchecked((long)14695981039346656037);

    private const long Prime = 1099511628211;

    public static long Of(ReadOnlySpan<char> text, long seed = Seed)
    {
        foreach (var unit in text)
        {
            seed = unchecked((seed ^ unit) * Prime);
        }

        return seed;
    }

    public static string Hex(long hash) => hash.ToString("x16", System.Globalization.CultureInfo.InvariantCulture);
}
