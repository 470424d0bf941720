using System.CommandLine;
using System.Globalization;

namespace LatticeSql.Cli.Commands;

/// <summary>Flags that name a moment.</summary>
internal static class TimeFlags
{
    /// <summary>
    /// A day or a time that starts with its year, in UTC unless it says otherwise, or a span from now such as 7d.
    /// </summary>
    /// <param name="parsed">The command.</param>
    /// <param name="option">The flag.</param>
    /// <param name="isAhead">Whether a span leads into the future.</param>
    public static DateTimeOffset? Time(this ParseResult parsed, Option<string> option, bool isAhead = false) =>
        parsed.GetValue(option) switch
        {
            null => null,
            [.. var digits, ('m' or 'h' or 'd') and var unit] when ushort.TryParse(digits, out var count) =>
                DateTimeOffset.UtcNow.AddMinutes((isAhead ? count : -count) * MinutesIn(unit)),
            [_, _, _, _, '-', ..] and var text when DateTimeOffset.TryParse(
                text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) => time,
            var text => throw new LatticeException(
                $"{option.Name} takes days, hours or minutes, such as 90d, or a day such as 2030-01-31, not '{text}'."),
        };

    private static double MinutesIn(char unit) => unit switch { 'm' => 1, 'h' => 60, _ => 24 * 60 };
}
