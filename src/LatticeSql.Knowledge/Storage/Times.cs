using System.Globalization;

namespace LatticeSql.Knowledge.Storage;

/// <summary>Times are stored as text of one width, to the millisecond, which sorts as they do.</summary>
internal static class Times
{
    public static string Write(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static DateTimeOffset Cut(DateTimeOffset time) =>
        DateTimeOffset.FromUnixTimeMilliseconds(time.ToUnixTimeMilliseconds());

    /// <summary>A time that starts with its year, since any other order could mean two days.</summary>
    public static DateTimeOffset? Read(string text) =>
        text.Length >= 8 && !text.AsSpan(0, 4).ContainsAnyExceptInRange('0', '9')
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? Cut(time)
            : null;
}
