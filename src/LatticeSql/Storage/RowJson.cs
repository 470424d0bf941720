using System.Text;
using System.Text.Json;

namespace LatticeSql.Storage;

/// <summary>
/// Rows as JSON in JavaScript's spelling. System.Text.Json cannot write it: even its most relaxed encoder escapes emoji
/// and U+2028, and its reals differ.
/// </summary>
internal static class RowJson
{
    public static string Compact(Row row) => AppendObject(new StringBuilder(), row, indented: false).ToString();

    public static string Compact(IReadOnlyList<Row> rows)
    {
        var json = new StringBuilder("[");
        for (var i = 0; i < rows.Count; i++)
        {
            AppendObject(json.Append(i == 0 ? "" : ","), rows[i], indented: false);
        }

        return json.Append(']').ToString();
    }

    /// <summary>Appends a row; if indented, as an element of a top-level array.</summary>
    public static StringBuilder AppendObject(StringBuilder json, Row row, bool indented)
    {
        json.Append('{');
        for (var i = 0; i < row.Count; i++)
        {
            json.Append(i == 0 ? "" : ",").Append(indented ? "\n    " : "");
            AppendString(json, row.Shape.Names[i]).Append(indented ? ": " : ":");
            AppendValue(json, row.Cells[i]);
        }

        return json.Append(indented && row.Count > 0 ? "\n  }" : "}");
    }

    public static StringBuilder AppendValue(StringBuilder json, object? value) => value switch
    {
        null => json.Append("null"),
        bool flag => json.Append(flag ? "true" : "false"),
        double real => json.Append(double.IsFinite(real) ? ValueText.Of(real) : "null"),
        long or int or decimal => json.Append(ValueText.Of(value)),
        string text => AppendString(json, text),
        byte[] blob => AppendString(json, Convert.ToBase64String(blob)),
        Row row => AppendObject(json, row, indented: false),
        IReadOnlyList<Row> rows => json.Append(Compact(rows)),
        _ => AppendValue(json, SqlValue.TryFrom(value, out var stored) ? stored : value.ToString()),
    };

    public static List<Row> ParseRows(string json)
    {
        using var document = JsonDocument.Parse(json);
        return [.. document.RootElement.EnumerateArray().Select(FromElement)];
    }

    /// <summary>A JSON object as a row. Nested objects and arrays stay JSON text.</summary>
    public static Row FromElement(JsonElement element)
    {
        var properties = element.EnumerateObject().ToList();
        return new Row(
            new RowShape([.. properties.Select(property => property.Name)]),
            [.. properties.Select(property => ValueOf(property.Value))]);
    }

    public static object? ValueOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null or JsonValueKind.Undefined => null,
        JsonValueKind.String => value.GetString(),
        JsonValueKind.Number => value.TryGetInt64(out var integer) ? SqlValue.Box(integer) : value.GetDouble(),
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => value.GetRawText(),
    };

    private static StringBuilder AppendString(StringBuilder json, string text)
    {
        json.Append('"');
        foreach (var c in text)
        {
            _ = c switch
            {
                '"' or '\\' => json.Append('\\').Append(c),
                >= ' ' => json.Append(c),
                '\b' => json.Append("\\b"),
                '\f' => json.Append("\\f"),
                '\n' => json.Append("\\n"),
                '\r' => json.Append("\\r"),
                '\t' => json.Append("\\t"),
                _ => json.Append("\\u00").Append(Convert.ToHexStringLower([(byte)c])),
            };
        }

        return json.Append('"');
    }
}
