using System.Text;
using System.Text.Json;

namespace LatticeSql.Import.Reading;

/// <summary>JSON and JSON Lines. Either may turn out to be the other.</summary>
internal sealed class JsonFile(Input input, bool hasLines) : ObjectFile(input)
{
    private static readonly JsonSerializerOptions Tolerant =
        new() { AllowTrailingCommas = true, ReadCommentHandling = JsonCommentHandling.Skip };

    public override string Dialect => $"{(hasLines ? "JSON Lines" : "JSON")}, {Encoding.WebName}";

    protected override string Unit => "record";

    protected override IEnumerable<(long Place, JsonElement Value)> Values(Stream file)
    {
        var (first, place) = (FirstCharacter(), 0L);
        var values = Parse(file, isList: first == '[');

        // Only the second value tells whether the first is a record among others, or wraps them all.
        if (first != '[' && !hasLines && Peek() is [var only])
        {
            values = Unwrapped(only);
        }

        return first < 0 ? throw Input.Error("It is empty. Check the file.") : values.Select(value => (++place, value));
    }

    private List<JsonElement> Peek()
    {
        using var file = new RecordGuard(Input, () => TooLarge(1));
        return [.. Parse(file, isList: false).Take(2)];
    }

    private int FirstCharacter()
    {
        using var reader = new StreamReader(Input.Open(), Encodings.Lenient(Encoding));
        while (reader.Peek() is ' ' or '\t' or '\r' or '\n')
        {
            reader.Read();
        }

        return reader.Peek();
    }

    private IEnumerable<JsonElement> Parse(Stream file, bool isList)
    {
        using var utf8 =
            Encoding is UTF8Encoding ? file : Encoding.CreateTranscodingStream(file, Encoding, Encoding.UTF8);
        using var values = JsonSerializer.DeserializeAsyncEnumerable<JsonElement>(utf8, !isList, Tolerant)
            .ToBlockingEnumerable().GetEnumerator();
        while (Next(values))
        {
            yield return values.Current;
        }
    }

    private bool Next(IEnumerator<JsonElement> values)
    {
        try
        {
            return values.MoveNext();
        }
        catch (JsonException error)
        {
            // The parser's own message may quote a value.
            throw new LatticeException(
                $"{Input.Name}, line {error.LineNumber + 1}, position {error.BytePositionInLine + 1}: This is not " +
                "valid JSON, or is nested over 64 deep. Correct it, or name the right --format.");
        }
    }
}
