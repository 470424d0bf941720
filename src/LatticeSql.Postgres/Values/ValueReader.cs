using System.Collections.Concurrent;
using System.Globalization;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Values;

/// <summary>Turns PostgreSQL's text into the value that SQLite would hold for the same thing.</summary>
internal sealed class ValueReader
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>The type of the elements of each type that has been met, or 0 if it is no array.</summary>
    private readonly ConcurrentDictionary<uint, uint> _elements = new();

    public static object Read(string text, uint type, uint element = 0) => type switch
    {
        _ when element != 0 => ArrayText.ToJson(text, item => Read(item, element)),
        TypeIds.Bool => SqlValue.Box(text[0] == 't' ? 1 : 0),
        TypeIds.Int2 or TypeIds.Int4 or TypeIds.Int8 => SqlValue.Box(long.Parse(text, Invariant)),
        TypeIds.Float4 or TypeIds.Float8 => text == "NaN" ? text : double.Parse(text, Invariant),
        TypeIds.Numeric => Number(text),
        TypeIds.Bytea => Convert.FromHexString(text.AsSpan(@"\x".Length)),
        TypeIds.Char => text.TrimEnd(' '),
        TypeIds.Timestamp => Time(text)?.TrimEnd('Z') ?? text,
        TypeIds.TimestampTz => Time(text) ?? text,
        _ => text,
    };

    public async ValueTask<List<Row>> RowsAsync(RawResult result, Session session, CancellationToken cancellationToken)
    {
        for (var i = 0; i < result.Types.Length && result.Rows.Count > 0; i++)
        {
            var type = result.Types[i];
            var element = TypeIds.IsKnownScalar(type) ? 0 : await ElementAsync(type, session, cancellationToken);
            foreach (var cells in type == TypeIds.Text ? [] : result.Rows)
            {
                cells[i] = cells[i] is string text ? Read(text, type, element) : null;
            }
        }

        return result.Rows.ConvertAll(cells => new Row(result.Shape, cells));
    }

    /// <summary>A whole number or a real if one is exactly it, and else its digits, so that none is lost.</summary>
    private static object Number(string text)
    {
        var digits = text.Contains('.') ? text.TrimEnd('0').TrimEnd('.') : text;
        if (long.TryParse(digits, NumberStyles.AllowLeadingSign, Invariant, out var whole))
        {
            return SqlValue.Box(whole);
        }

        var real = double.Parse(digits, Invariant);
        var shortest = real.ToString("R", Invariant).Split('E')[0];
        return double.IsNaN(real) || (char.IsAsciiDigit(digits[^1]) && Significant(shortest) != Significant(digits))
            ? digits
            : real;

        static string Significant(string number) => number.Replace(".", "").Trim('-', '0');
    }

    /// <summary>
    /// As a <see cref="DateTime"/> is stored. Null for infinity and for years that .NET does not have.
    /// </summary>
    private static string? Time(string text) => text is [_, _, _, _, '-', .., not 'C']
        && DateTimeOffset.TryParse(text, Invariant, DateTimeStyles.AssumeUniversal, out var time)
        ? ValueText.Of(time)
        : null;

    private async ValueTask<uint> ElementAsync(uint type, Session session, CancellationToken cancellationToken)
    {
        const string Sql = """
            SELECT coalesce(nullif(e.typbasetype, 0), e.oid)::int8 FROM pg_type t JOIN pg_type e ON e.oid = t.typelem
            WHERE t.oid = ? AND e.typarray = t.oid AND e.typdelim = ','
            """;
        return _elements.TryGetValue(type, out var known)
            ? known
            : _elements[type] = (uint)((long?)await session.ScalarAsync(new(Sql, (long)type), cancellationToken) ?? 0);
    }
}
