using System.Globalization;
using System.Text;
using LatticeSql.Rendering.Text;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Plans;

/// <summary>Fits a table's file to a budget as latticesql does, which takes four characters for a token.</summary>
/// <param name="tokens">The budget, which the footer does not count towards.</param>
/// <param name="priority">Sorts the rows that are to stay first.</param>
internal sealed class TokenBudget(int tokens, Comparison<Row>? priority)
{
    private const int CharactersInAToken = 4;

    /// <summary>Highest first, text before numbers, and nulls last.</summary>
    public static Comparison<Row> Descending(string column) => (left, right) =>
        (left.Find(column), right.Find(column)) switch
        {
            (long a, long b) => b.CompareTo(a),
            var (a, b) when AsNumber(a) is { } x && AsNumber(b) is { } y => y.CompareTo(x),
            var (a, b) when Rank(a) != Rank(b) => Rank(b) - Rank(a),
            var (a, b) => string.CompareOrdinal(ValueText.Of(b), ValueText.Of(a)),
        };

    /// <param name="text">Empty, and receives the file.</param>
    /// <param name="rows">All of the rows.</param>
    /// <param name="format">Writes some of them as if they were all.</param>
    public void Write(TextBuffer text, IReadOnlyList<Row> rows, Action<TextBuffer, IReadOnlyList<Row>> format)
    {
        if (Try(rows) <= tokens || rows.Count == 0)
        {
            return;
        }

        List<Row> sorted = priority is null ? [.. rows] : [.. rows.Order(Comparer<Row>.Create(priority))];
        var (fits, most) = (0, sorted.Count);
        while (fits < most)
        {
            var count = fits + ((most - fits + 1) / 2);
            (fits, most) = Try(sorted[..count]) <= tokens ? (count, most) : (fits, count - 1);
        }

        var used = Try(sorted[..fits]);
        text.Append(string.Create(
            CultureInfo.InvariantCulture, $"\n\n[truncated: {fits} of {rows.Count} rows rendered, ~{used} tokens]"));

        int Try(IReadOnlyList<Row> some)
        {
            text.Clear();
            format(text, some);
            return (Encoding.UTF8.GetCharCount(text.Bytes) + CharactersInAToken - 1) / CharactersInAToken;
        }
    }

    private static int Rank(object? value) => value is null ? 0 : AsNumber(value) is null ? 2 : 1;

    // A callback may have added a column of any numeric type.
    private static double? AsNumber(object? value) => value is long or double or int or float or decimal
        ? Convert.ToDouble(value, CultureInfo.InvariantCulture)
        : null;
}
