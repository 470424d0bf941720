using System.Text;
using System.Text.Json;

namespace LatticeSql.Import.Reading;

/// <summary>Records that name their own columns. A list or an object inside one is kept as JSON text.</summary>
internal abstract class ObjectFile : RecordFile
{
    private const string HalfCharacter =
        "A text has half of a surrogate pair, which is no character. Correct its escapes.";

    private readonly Dictionary<string, int> _columnOf = [];

    protected ObjectFile(Input input)
        : base(input) => Encoding = Encodings.Of(input, Notes);

    protected Encoding Encoding { get; }

    public override IEnumerable<Record> Read()
    {
        var last = 0L;
        using var file = new RecordGuard(Input, () => TooLarge(last + 1));

        // Deferred, so that a first look at the file fails as any later one does.
        using var values = new[] { file }.SelectMany(Values).GetEnumerator();
        while (Next(values, last))
        {
            (last, var value) = values.Current;
            file.EndRecord();
            yield return WithinLimit(new Record(last, CellsOf(value, last)));
        }
    }

    /// <summary>Each record, and its place.</summary>
    protected abstract IEnumerable<(long Place, JsonElement Value)> Values(Stream file);

    /// <summary>The records of a value that is all that its file has: itself, or the one list that it wraps.</summary>
    protected IEnumerable<JsonElement> Unwrapped(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Object
            || NamesIn(value).Exists(name => Names.Among(Input.KnownColumns, name)))
        {
            return [value];
        }

        var lists = value.EnumerateObject()
            .Where(member => member.Value.ValueKind == JsonValueKind.Array)
            .Where(member => member.Value.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Object))
            .ToList();
        lists = lists.Count > 1 ? lists.FindAll(list => list.Value.GetArrayLength() > 0) : lists;
        if (lists.Count > 1)
        {
            var names = string.Join(", ", lists.Select(list => Names.Quote(list.Name)));
            throw Input.Error($"It has several lists of records ({names}). Put each in a file of its own.");
        }

        Notes.AddRange(lists.Select(list => $"The records are those under {Names.Quote(list.Name)}."));
        return lists is [var only] ? only.Value.EnumerateArray() : [value];
    }

    private static Cell CellOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => new(null),
        JsonValueKind.String => new(value.GetString(), CellKind.Text),
        JsonValueKind.Number => new(value.GetRawText(), CellKind.Number),
        JsonValueKind.True or JsonValueKind.False => new(value.GetRawText()),
        _ => new(JsonText.Of(value), CellKind.Text),
    };

    private List<string> NamesIn(JsonElement whole)
    {
        try
        {
            return [.. whole.EnumerateObject().Select(member => member.Name)];
        }
        catch (InvalidOperationException)
        {
            throw Error(1, HalfCharacter);
        }
    }

    private bool Next(IEnumerator<(long, JsonElement)> values, long last)
    {
        try
        {
            return values.MoveNext();
        }
        catch (DecoderFallbackException)
        {
            throw Error(last + 1, $"From here on, the text is not valid {Encoding.WebName}. Name its --encoding.");
        }
    }

    private Cell[] CellsOf(JsonElement value, long place)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            throw Error(place, "A record must be an object, with a name for each value.");
        }

        var cells = new Cell[Headers.Count];
        try
        {
            foreach (var member in value.EnumerateObject())
            {
                var column = ColumnOf(member.Name);
                Array.Resize(ref cells, Headers.Count);
                cells[column] = cells[column].Kind == CellKind.Absent
                    ? CellOf(member.Value)
                    : throw Error(place, column, "The record has it twice, perhaps in another spelling. Keep one.");
            }
        }
        catch (Exception error) when (error is InvalidOperationException or JsonException)
        {
            throw Error(place, HalfCharacter);
        }

        return cells;
    }

    private int ColumnOf(string name)
    {
        const int MostColumns = 2000;
        if (!_columnOf.TryGetValue(name, out var column))
        {
            var folded = Names.Fold(name);
            column = Headers.FindIndex(header => Names.Fold(header) == folded) is >= 0 and var known
                ? known
                : Headers.Count;
            Headers.AddRange(column == Headers.Count ? [name] : []);
            _columnOf[name] = column < MostColumns
                ? column
                : throw Input.Error($"Its records have over {MostColumns} different names. Make it a list of records.");
        }

        return column;
    }
}

/// <summary>JSON as people would write it: on one line, with no more escapes than it needs.</summary>
internal static class JsonText
{
    private static readonly JsonSerializerOptions Plain =
        new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Of<T>(T value) => JsonSerializer.Serialize(value, Plain);
}
