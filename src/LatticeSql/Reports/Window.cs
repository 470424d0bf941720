using System.Globalization;

namespace LatticeSql.Reports;

/// <summary>Times as moments. As text, <c>2030-01-31 10:00</c> would sort before <c>2030-01-31T09:00Z</c>.</summary>
internal static class Window
{
    /// <summary>As seconds, a larger number would be past the year 5000, so it is taken for milliseconds.</summary>
    private const double MostSeconds = 1e11;

    /// <summary>A text column keeps a number as text. A shorter one is more likely a year or a date.</summary>
    private const int LeastUnixDigits = 9;

    public static string Rule => "Give a span such as 30m, 24h or 7d, or a time such as 2030-01-31T09:30:00Z.";

    /// <summary>Where a window starts, or null if the text says no such thing.</summary>
    public static DateTimeOffset? Start(string since, DateTimeOffset now) =>
        Toward(DateTimeOffset.MinValue, since, now);

    /// <summary>The same for its end, to which a span leads ahead.</summary>
    public static DateTimeOffset? End(string until, DateTimeOffset now) => Toward(DateTimeOffset.MaxValue, until, now);

    /// <summary>ISO 8601 text, in UTC unless it says otherwise, or Unix time.</summary>
    public static DateTimeOffset? MomentOf(object? value) => value switch
    {
        string text when text is [_, _, _, _, '-', ..] && DateTimeOffset.TryParse(
            text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment) => moment,
        string text when text.Length >= LeastUnixDigits && long.TryParse(text, out var number) => MomentOf(number),
        long number => MomentOf((double)number),
        double number and >= 0 and < MostSeconds => DateTimeOffset.UnixEpoch.AddSeconds(number),
        double number and >= 0 and < MostSeconds * 1000 => DateTimeOffset.UnixEpoch.AddMilliseconds(number),
        _ => null,
    };

    private static DateTimeOffset? Toward(DateTimeOffset farthest, string text, DateTimeOffset now)
    {
        if (text.Trim() is not [.. var digits, ('m' or 'h' or 'd') and var unit]
            || !uint.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count))
        {
            return MomentOf(text.Trim());
        }

        var minutes = count * unit switch { 'm' => 1.0, 'h' => 60, _ => 60 * 24 };
        var room = (farthest - now).TotalMinutes;
        return minutes < Math.Abs(room) ? now.AddMinutes(Math.CopySign(minutes, room)) : farthest;
    }
}
