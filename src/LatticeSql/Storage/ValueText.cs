using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace LatticeSql.Storage;

/// <summary>
/// The text form of a value. It is the same in every culture, and for reals the same as JavaScript's.
/// </summary>
internal static class ValueText
{
    public static string Of(object? value) => value switch
    {
        null => "",
        string text => text,
        long integer => integer.ToString(CultureInfo.InvariantCulture),
        double real => Of(real),
        byte[] blob => IsText(blob) ? Encoding.UTF8.GetString(blob) : $"[blob, {blob.Length} bytes]",
        _ => SqlValue.TryFrom(value, out var stored) ? Of(stored) : value.ToString() ?? "",
    };

    /// <summary>The shortest digits that read back as the same real, plain from 1e-6 up to 1e21.</summary>
    public static string Of(double real)
    {
        if (real == 0)
        {
            return "0";
        }

        var shortest = real.ToString("R", CultureInfo.InvariantCulture);
        var exponentAt = shortest.IndexOf('E');
        if (exponentAt < 0)
        {
            return shortest;
        }

        var sign = real < 0 ? "-" : "";
        var mantissa = shortest[sign.Length..exponentAt];
        var digits = mantissa.Replace(".", "");
        var exponent = int.Parse(shortest.AsSpan(exponentAt + 1), CultureInfo.InvariantCulture);
        return sign + exponent switch
        {
            >= 21 => FormattableString.Invariant($"{mantissa}e+{exponent}"),
            < -6 => FormattableString.Invariant($"{mantissa}e{exponent}"),
            < 0 => "0." + new string('0', -exponent - 1) + digits,
            _ when digits.Length > exponent + 1 => digits.Insert(exponent + 1, "."),
            _ => digits.PadRight(exponent + 1, '0'),
        };
    }

    /// <summary>The form of every timestamp that Lattice writes itself.</summary>
    public static string Timestamp(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <summary>Whether a blob is valid UTF-8 with no control character but tab and line ends.</summary>
    public static bool IsText(ReadOnlySpan<byte> blob)
    {
        foreach (var unit in blob)
        {
            if (unit is (< 0x20 and not (9 or 10 or 13)) or 0x7f)
            {
                return false;
            }
        }

        return Utf8.IsValid(blob);
    }

    /// <summary>The first code units of a text, one fewer if the cut would split a surrogate pair.</summary>
    public static string Cut(string text, int length) =>
        text.Length <= length
            ? text
            : text[..(length > 0 && char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];

    /// <summary>Text for Lattice's own records, which every database must take.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static string? WithoutNul(string? text) => text?.Replace('\0', '\uFFFD');
}
