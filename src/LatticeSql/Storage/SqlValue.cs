using System.Globalization;
using LatticeSql.Schema;

namespace LatticeSql.Storage;

/// <summary>Turns .NET values into the five kinds that are stored: null, long, double, string and bytes.</summary>
internal static class SqlValue
{
    private static readonly object[] SmallIntegers = BoxSmallIntegers();

    /// <summary>Boxes without allocating for the small numbers that flags, counts and ranks mostly are.</summary>
    public static object Box(long value) => value is >= 0 and < 256 ? SmallIntegers[value] : value;

    public static object? From(object? value, string column) => TryFrom(value, out var stored)
        ? stored
        : throw new LatticeException(value switch
        {
            double or float => $"Cannot store NaN in '{column}'. Pass null for a number that is missing.",
            ulong => $"Cannot store an integer of 2^63 or more in '{column}'. Pass it as text, to a text column.",
            _ => $"Cannot store a {value!.GetType().Name} in '{column}'. Pass text, a number, a boolean, a date or " +
                 "bytes; serialize anything else to JSON first.",
        });

    /// <summary>A value as a column stores it: an enum by its number if that holds numbers, else by name.</summary>
    public static object? For(object? value, ColumnInfo column) => value switch
    {
        null or string or long or (double and not double.NaN) => value,
        Enum member when column.HoldsNumbers =>
            From(Convert.ChangeType(member, member.GetTypeCode(), CultureInfo.InvariantCulture), column.Name),
        _ => From(value, column.Name),
    };

    public static bool TryFrom(object? value, out object? stored)
    {
        if (value is null or string or long or byte[])
        {
            stored = value;
            return true;
        }

        stored = value switch
        {
            int number => Box(number),
            bool flag => Box(flag ? 1 : 0),
            double real => double.IsNaN(real) ? null : value,
            _ => FromRarerType(value),
        };
        return stored is not null || value is DBNull;
    }

    public static bool Same(object? left, object? right) =>
        left is byte[] a && right is byte[] b ? a.AsSpan().SequenceEqual(b) : Equals(left, right);

    private static object? FromRarerType(object value) => value switch
    {
        Enum or char or Uri or Guid => value.ToString(),
        short or ushort or byte or sbyte or uint => Convert.ToInt64(value, CultureInfo.InvariantCulture),
        ulong number => number <= long.MaxValue ? (long)number : null,
        float real => float.IsNaN(real) ? null : Widen(real),
        decimal number => FromDecimal(number),
        DateTime time => Timestamp(time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : time),
        DateTimeOffset time => Timestamp(time.UtcDateTime),
        DateOnly date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        TimeSpan span => span.ToString("c", CultureInfo.InvariantCulture),
        ReadOnlyMemory<byte> bytes => bytes.ToArray(),
        _ => null,
    };

    // Through text, so that 0.1f is stored as 0.1 and not as 0.10000000149011612.
    private static double Widen(float real) =>
        double.Parse(real.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    // Text keeps every digit; a numeric column converts it by itself.
    private static string FromDecimal(decimal number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Timestamp(DateTime utc) => utc.ToString(
        utc.Ticks % TimeSpan.TicksPerMillisecond == 0
            ? "yyyy-MM-dd'T'HH:mm:ss.fff'Z'"
            : "yyyy-MM-dd'T'HH:mm:ss.fffffff'Z'",
        CultureInfo.InvariantCulture);

    private static object[] BoxSmallIntegers()
    {
        var boxes = new object[256];
        for (var i = 0L; i < boxes.Length; i++)
        {
            boxes[i] = i;
        }

        return boxes;
    }
}
