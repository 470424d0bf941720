using System.Globalization;

namespace LatticeSql.Import.Values;

/// <summary>Numbers as people write them. Text that would lose anything by becoming one is not a number.</summary>
internal static class Numbers
{
    /// <summary>What a real holds exactly, here and in whatever reads Lattice's JSON.</summary>
    private const int MostDigits = 15;

    private const int LongestText = 64;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>A whole number with no sign but a minus, no separator and no zero before it.</summary>
    public static bool TryPlain(ReadOnlySpan<char> text, out long number)
    {
        var digits = text is ['-', .. var rest] ? rest : text;
        number = 0;
        if (digits.Length is 0 or > MostDigits || (digits[0] == '0' && text.Length > 1))
        {
            return false;
        }

        foreach (var digit in digits)
        {
            if (!char.IsAsciiDigit(digit))
            {
                return false;
            }

            number = (number * 10) + (digit - '0');
        }

        number = digits.Length < text.Length ? -number : number;
        return true;
    }

    /// <summary>Reads a number whose thousands may be parted by the other sign, a space or an apostrophe.</summary>
    /// <param name="text">Trimmed.</param>
    /// <param name="sign">The decimal sign.</param>
    /// <param name="isAskedFor">Whether the column is known to hold numbers, so that a long one is no id.</param>
    /// <returns>A long, a double, or null.</returns>
    public static object? Read(ReadOnlySpan<char> text, char sign, bool isAskedFor)
    {
        if (text.Length is 0 or > LongestText)
        {
            return null;
        }

        if (TryShortDecimal(text, sign) is { } simple)
        {
            return simple;
        }

        var isNegative = text[0] is '-' or '−';
        var rest = isNegative || (isAskedFor && text[0] == '+') ? text[1..] : text;
        var end = rest.IndexOfAny(sign, 'e', 'E') is >= 0 and var found ? found : rest.Length;
        Span<char> plain = stackalloc char[LongestText + 1];
        plain[0] = isNegative ? '-' : '+';
        var digits = Ungroup(rest[..end], plain[1..]);
        var tail = rest[end..];
        if (digits < 0 || rest.IsEmpty || (digits > 1 && plain[1] == '0') || !IsTail(tail, sign, isAskedFor))
        {
            return null;
        }

        if (tail.IsEmpty)
        {
            var isQuantity = isAskedFor || (digits <= MostDigits && !IsAddress(rest));
            return isQuantity && long.TryParse(plain[..(digits + 1)], Invariant, out var whole) ? whole : null;
        }

        tail.Replace(plain[(digits + 1)..][..tail.Length], sign, '.');
        var written = plain[..(digits + 1 + tail.Length)];
        var mayBeRounded = !isAskedFor && written.Length > MostDigits + 2;
        return double.TryParse(written, NumberStyles.Float, Invariant, out var real) && double.IsFinite(real)
            && (!mayBeRounded || Digits(written) == Digits(real.ToString("R", Invariant)))
            ? real
            : null;
    }

    /// <summary>Such as 12.5. Its digits and its power of ten are both exact, so a division rounds rightly.</summary>
    private static double? TryShortDecimal(ReadOnlySpan<char> text, char sign)
    {
        var at = text.IndexOf(sign);
        if (at <= 0 || at == text.Length - 1 || text.Length > MostDigits || !TryPlain(text[..at], out var whole))
        {
            return null;
        }

        var (digits, scale) = (Math.Abs(whole), 1L);
        foreach (var digit in text[(at + 1)..])
        {
            if (!char.IsAsciiDigit(digit))
            {
                return null;
            }

            (digits, scale) = ((digits * 10) + (digit - '0'), scale * 10);
        }

        return (double)(whole < 0 ? -digits : digits) / scale;
    }

    /// <summary>192.168.100.200 and 555 123 456 are grouped in threes too.</summary>
    private static bool IsAddress(ReadOnlySpan<char> whole) =>
        whole.Count('.') == 3 || (whole.Count(' ') >= 2 && whole.IndexOf(' ') == 3);

    private static string Digits(ReadOnlySpan<char> number) =>
        string.Concat(number.ToString().TakeWhile(c => c is not ('e' or 'E')).Where(char.IsAsciiDigit)).Trim('0');

    // 12E45 is a part's number far more often than a quantity.
    private static bool IsTail(ReadOnlySpan<char> tail, char sign, bool isAskedFor) =>
        tail.IsEmpty
        || (tail.Length > 1 && char.IsAsciiDigit(tail[^1]) && !tail[1..].ContainsAny(". ,")
            && (tail[0] == sign || tail[1] is '+' or '-' || isAskedFor));

    /// <summary>Copies the digits of a whole part, whose groups must be of three, or of two as in India.</summary>
    /// <returns>How many there are, or -1.</returns>
    private static int Ungroup(ReadOnlySpan<char> whole, Span<char> digits)
    {
        var (count, inGroup, separator) = (0, 0, '\0');
        foreach (var c in whole)
        {
            if (char.IsAsciiDigit(c))
            {
                (digits[count++], inGroup) = (c, inGroup + 1);
                continue;
            }

            var fits = separator == '\0'
                ? inGroup is >= 1 and <= 3 && c is ',' or '.' or ' ' or '\u00a0' or '\u202f' or '\'' or '’'
                : c == separator && (inGroup == 3 || (inGroup == 2 && c == ','));
            if (!fits)
            {
                return -1;
            }

            (separator, inGroup) = (c, 0);
        }

        return separator == '\0' || inGroup == 3 ? count : -1;
    }
}
