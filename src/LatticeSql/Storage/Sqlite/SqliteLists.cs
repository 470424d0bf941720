using System.Globalization;
using System.Numerics;
using System.Text;

namespace LatticeSql.Storage.Sqlite;

/// <summary>Lists of any length for <c>IN</c>, though a statement can have only so many parameters.</summary>
internal static class SqliteLists
{
    private const int LongestPlain = 1024;

    public static string Write(IReadOnlyList<object?> values, List<object?> arguments)
    {
        if (values.Count > LongestPlain)
        {
            arguments.Add(Json(values.Where(value => value is not byte[])));
            arguments.Add(Json(values.OfType<byte[]>().Select(blob => Convert.ToHexString(blob))));

            // The plus leaves the conversion between text and numbers to the column, as a plain list does.
            return "(SELECT +value FROM json_each(?) UNION ALL SELECT unhex(value) FROM json_each(?))";
        }

        // Few different lengths mean few different statements to prepare.
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)values.Count);
        var sql = new StringBuilder(2 * length + 1);
        for (var i = 0; i < length; i++)
        {
            arguments.Add(values[Math.Min(i, values.Count - 1)]);
            sql.Append(i == 0 ? "(?" : ",?");
        }

        return sql.Append(')').ToString();
    }

    private static string Json(IEnumerable<object?> values)
    {
        var json = new StringBuilder("[");
        foreach (var value in values)
        {
            json.Append(json.Length == 1 ? "" : ",");
            _ = value is double real ? json.Append(Real(real)) : RowJson.AppendValue(json, value);
        }

        return json.Append(']').ToString();
    }

    // With an exponent, so that a whole number stays a real.
    private static string Real(double real) => double.IsFinite(real)
        ? real.ToString("e16", CultureInfo.InvariantCulture)
        : real > 0 ? "9e999" : "-9e999";
}
