namespace LatticeSql.Agents.Runs;

/// <summary>The wait before a retry: 5, 10, 20 seconds and so on, up to 5 minutes.</summary>
internal static class Backoff
{
    public static readonly TimeSpan Longest = TimeSpan.FromMinutes(5);

    /// <param name="failures">How many attempts have failed, from 1.</param>
    /// <param name="asked">What the service has asked for, which is honoured where it is longer.</param>
    /// <param name="firstSeconds">The first wait.</param>
    public static TimeSpan After(int failures, TimeSpan? asked = null, int firstSeconds = 5)
    {
        var usual = TimeSpan.FromSeconds(Math.Min(firstSeconds * Math.Pow(2, failures - 1), Longest.TotalSeconds));
        return asked > usual ? asked.Value : usual;
    }
}
