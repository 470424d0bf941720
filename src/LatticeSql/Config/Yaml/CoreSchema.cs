using System.Globalization;

namespace LatticeSql.Config.Yaml;

/// <summary>What unquoted text means in YAML 1.2, where <c>no</c>, <c>on</c> and dates are plain text.</summary>
internal static class CoreSchema
{
    public static object? Resolve(string text) => text switch
    {
        "" or "~" or "null" or "Null" or "NULL" => null,
        "true" or "True" or "TRUE" => true,
        "false" or "False" or "FALSE" => false,
        ".inf" or ".Inf" or ".INF" or "+.inf" or "+.Inf" or "+.INF" => double.PositiveInfinity,
        "-.inf" or "-.Inf" or "-.INF" => double.NegativeInfinity,
        ".nan" or ".NaN" or ".NAN" => double.NaN,
        ['0', 'x', _, ..] => Unsigned(text, radix: 16),
        ['0', 'o', _, ..] => Unsigned(text, radix: 8),
        _ => Decimal(text),
    };

    private static object Decimal(string text)
    {
        // The last character rules out what .NET would also read, such as "Infinity".
        if (text[^1] is not ((>= '0' and <= '9') or '.'))
        {
            return text;
        }

        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var integer))
        {
            return integer;
        }

        const NumberStyles Real =
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(text, Real, CultureInfo.InvariantCulture, out var real) ? real : text;
    }

    private static object Unsigned(string text, int radix)
    {
        var number = 0L;
        foreach (var character in text.AsSpan(2))
        {
            var digit = "0123456789abcdef".IndexOf(char.ToLowerInvariant(character));
            if (digit < 0 || digit >= radix || number > (long.MaxValue - digit) / radix)
            {
                return text;
            }

            number = (number * radix) + digit;
        }

        return number;
    }
}
