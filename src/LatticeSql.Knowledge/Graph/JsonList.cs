using System.Text;
using System.Text.Json;

namespace LatticeSql.Knowledge.Graph;

/// <summary>A JSON list of objects whose values are text. Each mistake is named with its position.</summary>
/// <param name="json">The list.</param>
/// <param name="source">What errors call it.</param>
/// <param name="keys">The keys that an object may have, in any case.</param>
/// <param name="required">How many of the first keys it must have.</param>
internal sealed class JsonList(string json, string source, string[] keys, int required)
{
    private readonly byte[] _bytes = Encoding.UTF8.GetBytes(json.TrimStart('\uFEFF'));

    /// <summary>Each object's values in the order of the keys.</summary>
    public List<string?[]> Read()
    {
        var reader = new Utf8JsonReader(_bytes);
        try
        {
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartArray)
            {
                throw Mistake(reader.TokenStartIndex, "This is not a list.");
            }

            List<string?[]> items = [];
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                items.Add(ReadItem(ref reader, items.Count + 1));
            }

            // Anything after the list makes this throw.
            reader.Read();
            return items;
        }
        catch (JsonException error)
        {
            var offset = StartOfLine(error.LineNumber ?? 0) + (error.BytePositionInLine ?? 0);
            throw Mistake(offset, offset >= _bytes.Length ? "The JSON ends too soon." : "This is not valid JSON.");
        }
        catch (InvalidOperationException)
        {
            throw Mistake(reader.TokenStartIndex, "This text has half of a surrogate pair.");
        }
    }

    private string?[] ReadItem(ref Utf8JsonReader reader, int number)
    {
        var (start, values) = (reader.TokenStartIndex, new string?[keys.Length]);
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            throw Mistake(start, $"Item {number} is not an object.");
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = reader.GetString()!;
            var slot = Array.FindIndex(keys, key => key.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (slot < 0 || values[slot] is not null)
            {
                var problem = slot < 0 ? "the unknown key" : "more than one";
                throw Mistake(reader.TokenStartIndex, $"Item {number} has {problem} \"{Names.Brief(name)}\".");
            }

            reader.Read();
            values[slot] = reader.TokenType switch
            {
                JsonTokenType.String or JsonTokenType.Null => reader.GetString(),
                JsonTokenType.Number => Encoding.UTF8.GetString(reader.ValueSpan),
                _ => throw Mistake(reader.TokenStartIndex, $"\"{keys[slot]}\" of item {number} is not text."),
            };
        }

        return Array.FindIndex(values, 0, required, string.IsNullOrWhiteSpace) is >= 0 and var missing
            ? throw Mistake(start, $"Item {number} has no \"{keys[missing]}\".")
            : values;
    }

    private int StartOfLine(long line)
    {
        var start = 0;
        for (; line > 0; line--)
        {
            start = Array.IndexOf(_bytes, (byte)'\n', start) + 1;
        }

        return start;
    }

    private LatticeException Mistake(long offset, string problem)
    {
        var lines = Encoding.UTF8.GetString(_bytes, 0, (int)Math.Min(offset, _bytes.Length)).Split('\n');
        var example = string.Join(", ", keys.Select(key => $"\"{key}\": \"…\""));
        return new LatticeException(
            $"{source}, line {lines.Length}, position {lines[^1].EnumerateRunes().Count() + 1}: {problem} " +
            $"Write it like [{{{example}}}].");
    }
}
