using System.Globalization;
using System.Runtime.CompilerServices;

namespace LatticeSql.Storage.Mapping;

/// <summary>Turns a stored value into the type that the user asked for, or says why it is not one.</summary>
internal static class ValueConverter
{
    private const int LongestQuoted = 60;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static T Read<T>(object? value, string column)
    {
        if (value is T same)
        {
            return same;
        }

        if (value is null && default(T) is null)
        {
            return default!;
        }

        // The commonest conversions, without a box in between.
        if (value is long integer)
        {
            if (typeof(T) == typeof(int) && integer == (int)integer)
            {
                return Unsafe.BitCast<int, T>((int)integer);
            }

            if (typeof(T) == typeof(bool) && integer is 0 or 1)
            {
                return Unsafe.BitCast<bool, T>(integer == 1);
            }
        }

        return (T)Convert(value, Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T), column);
    }

    private static object Convert(object? value, Type type, string column)
    {
        if (value is null)
        {
            throw new ConversionException(column, null, $"is not a valid {type.Name}. Make the type nullable.");
        }

        try
        {
            return Parse(value, type);
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            // The cause is left out, as its message repeats a value that may be secret.
            throw new ConversionException(column, value, $"is not {Describe(type)}.");
        }
    }

    private static object Parse(object value, Type type)
    {
        var text = ValueText.Of(value);
        if (type.IsEnum)
        {
            return ParseEnum(text, type);
        }

        return Type.GetTypeCode(type) switch
        {
            TypeCode.String when value is not byte[] blob || ValueText.IsText(blob) => text,
            TypeCode.Boolean => text switch { "0" => false, "1" => true, _ => bool.Parse(text) },
            TypeCode.DateTime => ParseTime(value, text).UtcDateTime,
            TypeCode.Decimal => decimal.Parse(text, NumberStyles.Float, Invariant),
            TypeCode.Double => double.Parse(text, NumberStyles.Float, Invariant),
            TypeCode.Single => float.Parse(text, NumberStyles.Float, Invariant),
            >= TypeCode.Char and <= TypeCode.UInt64 => System.Convert.ChangeType(text, type, Invariant),
            _ when type == typeof(Guid) => value is byte[] { Length: 16 } bytes ? new Guid(bytes) : Guid.Parse(text),
            _ when type == typeof(DateTimeOffset) => ParseTime(value, text),
            _ when type == typeof(DateOnly) => DateOnly.FromDateTime(ParseTime(value, text).DateTime),
            _ when type == typeof(TimeOnly) => TimeOnly.Parse(text, Invariant),
            _ when type == typeof(TimeSpan) => TimeSpan.Parse(text, Invariant),
            _ when type == typeof(Uri) => new Uri(text, UriKind.RelativeOrAbsolute),
            _ when type == typeof(byte[]) => System.Text.Encoding.UTF8.GetBytes(text),
            _ => throw new FormatException(),
        };
    }

    private static object ParseEnum(string text, Type type)
    {
        // So that "in-progress" and "in_progress" find InProgress.
        var member = Enum.TryParse(type, text, ignoreCase: true, out var exact)
            ? exact
            : Enum.Parse(type, text.Replace("-", "").Replace("_", "").Replace(" ", ""), ignoreCase: true);
        return Enum.IsDefined(type, member) || type.IsDefined(typeof(FlagsAttribute), inherit: false)
            ? member
            : throw new FormatException();
    }

    private static DateTimeOffset ParseTime(object value, string text) => value switch
    {
        long seconds => DateTimeOffset.FromUnixTimeSeconds(seconds),

        // A real may count days or seconds, and the parser would take 1.5 for the fifth of January.
        double => throw new FormatException(),
        _ => DateTimeOffset.Parse(text, Invariant, DateTimeStyles.AssumeUniversal),
    };

    private static string Describe(Type type) => Type.GetTypeCode(type) switch
    {
        _ when type.IsEnum => $"one of {string.Join(", ", Enum.GetNames(type))}",
        >= TypeCode.SByte and <= TypeCode.UInt64 => $"an integer that fits {type.Name}",
        >= TypeCode.Single and <= TypeCode.Decimal => "a number",
        _ => $"a valid {type.Name}",
    };

    /// <summary>Keeps the parts apart, so that a caller who knows the table and the row can name them.</summary>
    internal sealed class ConversionException(string column, object? value, string problem)
        : LatticeException($"Cannot read '{column}': {Quote(value)} {problem}")
    {
        public string Column => column;

        public string Detail(bool isSecret) => $"{(isSecret ? "its value" : Quote(value))} {problem}";

        private static string Quote(object? value) =>
            value is null ? "null" : $"\"{ValueText.Cut(ValueText.Of(value), LongestQuoted)}\"";
    }
}
