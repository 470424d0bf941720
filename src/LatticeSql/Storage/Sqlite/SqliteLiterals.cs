using System.Globalization;

namespace LatticeSql.Storage.Sqlite;

/// <summary>Reads values as SQLite's <c>quote()</c> writes them, joined by commas.</summary>
internal static class SqliteLiterals
{
    /// <summary>The values, or null if the text is not such a list.</summary>
    public static List<object?>? Parse(string text)
    {
        List<object?> values = [];
        for (var start = 0; start < text.Length;)
        {
            var end = start;
            for (var isQuoted = false; end < text.Length && (isQuoted || text[end] != ','); end++)
            {
                isQuoted ^= text[end] == '\'';
            }

            if (!TryRead(text.AsSpan(start, end - start), out var value))
            {
                return null;
            }

            values.Add(value);
            start = end + 1;
        }

        return values;
    }

    private static bool TryRead(ReadOnlySpan<char> literal, out object? value)
    {
        var invariant = CultureInfo.InvariantCulture;
        value = literal switch
        {
            ['\'', .. var text, '\''] => text.ToString().Replace("''", "'"),
            ['X', '\'', .. var hex, '\''] => ReadHex(hex),
            _ when long.TryParse(literal, NumberStyles.AllowLeadingSign, invariant, out var integer) => integer,
            _ when double.TryParse(literal, NumberStyles.Float, invariant, out var real) => real,
            _ => null,
        };
        return value is not null || literal is "NULL";
    }

    private static byte[]? ReadHex(ReadOnlySpan<char> hex)
    {
        var bytes = new byte[hex.Length / 2];
        return Convert.FromHexString(hex, bytes, out _, out _) == System.Buffers.OperationStatus.Done ? bytes : null;
    }
}
