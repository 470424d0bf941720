using System.Text;
using System.Text.Json;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Values;

/// <summary>Arrays as PostgreSQL spells them. To Lattice's users they are JSON.</summary>
internal static class ArrayText
{
    public static string Of(System.Collections.IEnumerable values) =>
        $"{{{string.Join(',', values.Cast<object?>().Select(Item))}}}";

    /// <param name="array">As the server wrote it.</param>
    /// <param name="read">Gives an element's value.</param>
    public static string ToJson(string array, Func<string, object> read)
    {
        var json = new StringBuilder();

        // Bounds other than the usual ones come first, and are dropped.
        for (var at = array.IndexOf('{'); at < array.Length;)
        {
            if (array[at] is '{' or '}' or ',')
            {
                json.Append(array[at++] switch { '{' => '[', '}' => ']', _ => ',' });
            }
            else
            {
                RowJson.AppendValue(json, ReadItem(array, ref at) is { } item ? read(item) : null);
            }
        }

        return json.ToString();
    }

    /// <summary>The elements of a flat array of text.</summary>
    public static List<string?> Parse(string json)
    {
        using var document = JsonDocument.Parse(json);
        return [.. document.RootElement.EnumerateArray().Select(item => item.GetString())];
    }

    /// <returns>Null if the text is not a JSON array.</returns>
    public static string? FromJson(string text, bool holdsBytes)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            return document.RootElement.ValueKind == JsonValueKind.Array ? Spell(document.RootElement) : null;
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
        {
            return null;
        }

        string Spell(JsonElement value) => value.ValueKind switch
        {
            JsonValueKind.Array => $"{{{string.Join(',', value.EnumerateArray().Select(Spell))}}}",
            JsonValueKind.String => Item(holdsBytes ? value.GetBytesFromBase64() : value.GetString()),
            _ => Item(value.ValueKind == JsonValueKind.Null ? null : value.GetRawText()),
        };
    }

    private static string Item(object? value) => value switch
    {
        null => "NULL",
        byte[] bytes => $"\"\\\\x{Convert.ToHexString(bytes)}\"",
        _ => $"\"{ValueText.Of(value).Replace("\\", "\\\\").Replace("\"", "\\\"")}\"",
    };

    private static string? ReadItem(string array, ref int at)
    {
        if (array[at] != '"')
        {
            var plain = array[at..(at = array.IndexOfAny([',', '}'], at))];
            return plain == "NULL" ? null : plain;
        }

        var item = new StringBuilder();
        for (at++; array[at] != '"'; at++)
        {
            item.Append(array[array[at] == '\\' ? ++at : at]);
        }

        at++;
        return item.ToString();
    }
}
