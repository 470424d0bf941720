using System.Globalization;

namespace LatticeSql.Import.Values;

/// <summary>Dates as people write them, to ISO 8601. One that is ISO already stays exactly as it is.</summary>
internal static class Dates
{
    private const int DayLength = 10;

    /// <summary>Excel's numbers for 1954 and 2091.</summary>
    private const int LeastLikelySerial = 20_000, MostLikelySerial = 70_000;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly string[] Times = ["", " H:mm", " H:mm:ss", " H:mm:ss.FFFFFFF", " h:mm tt", " h:mm:ss tt"];

    // No country writes the month first with full stops.
    private static readonly string[] Plain = WithTimes(
        "yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "d.M.yyyy", "d. M. yyyy", "yyyy年M月d日");

    private static readonly string[] Named = WithTimes(
        "d MMM yyyy", "d MMMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy",
        "MMMM d yyyy", "MMM. d, yyyy", "dddd, MMMM d, yyyy", "dddd, d MMMM yyyy");

    private static readonly string[] DayFirst = WithTimes("d/M/yyyy", "d-M-yyyy", "d/M/yy");
    private static readonly string[] MonthFirst = WithTimes("M/d/yyyy", "M-d-yyyy", "M/d/yy");

    public static bool HasTime(string iso) => iso.Length > DayLength;

    /// <summary>Whether the first two of its three numbers could be day and month in either order.</summary>
    public static bool DependsOnOrder(ReadOnlySpan<char> text) =>
        text is [_, '/' or '-', >= '0' and <= '9', ..] or [_, _, '/' or '-', >= '0' and <= '9', ..];

    /// <param name="text">Trimmed.</param>
    /// <param name="order">How to read 03/04/2030.</param>
    public static string? Read(string text, DateOrder order)
    {
        if (text.Length is < 6 or > 48 || !text.AsSpan().ContainsAnyInRange('0', '9'))
        {
            return null;
        }

        if (text is [_, _, _, _, '-', _, _, '-', _, _, ..] && IsIso(text))
        {
            return text;
        }

        var formats = DependsOnOrder(text) ? order == DateOrder.DayFirst ? DayFirst : MonthFirst
            : char.IsLetter(text[0]) || text.AsSpan(0, 6).ContainsAnyInRange('A', 'z') ? Named
            : Plain;
        return DateTime.TryParseExact(text, formats, Invariant, DateTimeStyles.None, out var time) && time.Year >= 1000
            ? Iso(time, hasTime: text.Contains(':'))
            : null;
    }

    public static bool IsLikelySerial(double number) => number is >= LeastLikelySerial and <= MostLikelySerial;

    /// <summary>The day that Excel counts as a number, or null. One of four digits is taken for a year.</summary>
    public static string? FromSerial(double days) => days is >= 10_000 and < 2_958_465
        ? Iso(DateTime.FromOADate(0).AddSeconds(Math.Round(days * 24 * 60 * 60)), !double.IsInteger(days))
        : null;

    private static bool IsIso(string text) =>
        (Digits(text.AsSpan(0, 4)), Digits(text.AsSpan(5, 2)), Digits(text.AsSpan(8, 2)))
            is var (year, month, day)
        && year > 0 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
        && (!HasTime(text) || (text.AsSpan(DayLength) is ['T' or ' ', _, _, ':', .., not 'M']
            && DateTimeOffset.TryParse(text, Invariant, DateTimeStyles.AssumeUniversal, out _)));

    private static int Digits(ReadOnlySpan<char> text) =>
        Numbers.TryPlain(text.TrimStart('0'), out var number) ? (int)number : 0;

    private static string Iso(DateTime time, bool hasTime) =>
        time.ToString(hasTime ? "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF" : "yyyy-MM-dd", Invariant);

    private static string[] WithTimes(params string[] days) =>
        [.. Times.SelectMany(_ => days, (time, day) => day + time)];
}
