using System.Globalization;
using System.Text;
using System.Text.Json;
using LatticeSql.Storage;

namespace LatticeSql.History;

/// <summary>
/// A stored row as JSON from which it can be restored exactly. A blob is <c>{"blob": base64}</c>, and a real that could
/// pass for an integer, or that JSON cannot spell, is <c>{"real": text}</c>.
/// </summary>
internal static class RowImage
{
    public static string? Write(Row? row)
    {
        if (row is null)
        {
            return null;
        }

        var json = new StringBuilder("{", 256);
        for (var i = 0; i < row.Count; i++)
        {
            RowJson.AppendValue(json.Append(i == 0 ? "" : ","), row.Shape.Names[i]).Append(':');
            _ = row.Cells[i] switch
            {
                byte[] blob => RowJson.AppendValue(json.Append("{\"blob\":"), blob).Append('}'),
                double real when !double.IsFinite(real) || double.IsInteger(real) =>
                    json.Append(CultureInfo.InvariantCulture, $"{{\"real\":\"{real:R}\"}}"),
                var value => RowJson.AppendValue(json, value),
            };
        }

        return json.Append('}').ToString();
    }

    public static Row? Read(object? image)
    {
        if (image is not string text)
        {
            return null;
        }

        using var json = JsonDocument.Parse(text);
        var members = json.RootElement.EnumerateObject().ToList();
        return new Row(
            new RowShape([.. members.Select(member => member.Name)]),
            [.. members.Select(member => ValueOf(member.Value))]);
    }

    private static object? ValueOf(JsonElement value) => value switch
    {
        { ValueKind: not JsonValueKind.Object } => RowJson.ValueOf(value),
        _ when value.TryGetProperty("blob", out var blob) => blob.GetBytesFromBase64(),
        _ => double.Parse(value.GetProperty("real").GetString()!, CultureInfo.InvariantCulture),
    };
}
