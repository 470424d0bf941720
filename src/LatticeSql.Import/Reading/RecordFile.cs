using System.Text;

namespace LatticeSql.Import.Reading;

/// <summary>What a format itself says of a value.</summary>
internal enum CellKind : byte
{
    /// <summary>The record does not have the column.</summary>
    Absent,

    /// <summary>Nothing: only its text can tell.</summary>
    Untyped,

    Text,

    /// <summary>A number, written as JSON does.</summary>
    Number,
}

/// <summary>A value as the file has it. With no text it is null.</summary>
internal readonly record struct Cell(string? Text, CellKind Kind = CellKind.Untyped)
{
    public bool IsBlank => string.IsNullOrWhiteSpace(Text);
}

/// <summary>A row or an object, and where it starts. Cells past the last are absent.</summary>
internal readonly record struct Record(long Place, Cell[] Cells)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : default;
}

/// <summary>A file to import, with the name that messages give it.</summary>
internal sealed record Input(string Path, string Name, ImportOptions Options, LatticeOptions Limits)
{
    /// <summary>The table that it is for, after which one of its sheets may be named.</summary>
    public string Table { get; init; } = "";

    /// <summary>The columns that a record is known to have, which tell one from an object that wraps many.</summary>
    public IReadOnlyList<string> KnownColumns { get; init; } = [];

    public FileStream Open() => new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 64 * 1024);

    public LatticeException Error(string problem, Exception? cause = null) => new($"{Name}: {problem}", cause);
}

/// <summary>A file's records, which can be read more than once.</summary>
internal abstract class RecordFile(Input input)
{
    public Input Input => input;

    /// <summary>The columns' names. All are known once the records have been read to their end.</summary>
    public List<string> Headers { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>What was found out about the file, in words.</summary>
    public abstract string Dialect { get; }

    /// <summary>The decimal sign that the dialect implies, if it implies one.</summary>
    public virtual char? DecimalSign => '.';

    /// <summary>Whether the dialect is one that countries with a decimal comma use.</summary>
    public virtual bool SuggestsDecimalComma => false;

    /// <summary>About how many records it has, if that can be told without reading it.</summary>
    public virtual long? EstimatedRecords => null;

    /// <summary>What a record's place counts.</summary>
    protected virtual string Unit => "line";

    public static RecordFile Open(Input input) => Formats.Of(input) switch
    {
        ImportFormat.Csv => new CsvFile(input),
        ImportFormat.Xlsx => new SheetFile(input),
        ImportFormat.Yaml => new YamlFile(input),
        var format => new JsonFile(input, hasLines: format == ImportFormat.JsonLines),
    };

    public abstract IEnumerable<Record> Read();

    public string Where(long place) => $"{Unit} {place}";

    public LatticeException Error(long place, string problem, Exception? cause = null) =>
        new($"{input.Name}, {Where(place)}: {problem}", cause);

    public LatticeException Error(long place, int column, string problem) =>
        new($"{input.Name}, {Where(place)}, column {Names.Quote(Headers[column])}: {problem}");

    protected LatticeException TooLarge(long place) => Error(
        place,
        $"The record is larger than the limit of {input.Limits.RecordBytes} bytes (limits.recordBytes). Look for a " +
        "quotation mark that is not closed, or raise the limit.");

    protected Record WithinLimit(Record record)
    {
        var length = 0L;
        foreach (var cell in record.Cells)
        {
            length += cell.Text?.Length ?? 0;
        }

        // No character is more than three bytes.
        return length * 3 > input.Limits.RecordBytes
            && record.Cells.Sum(cell => (long)Encoding.UTF8.GetByteCount(cell.Text ?? "")) > input.Limits.RecordBytes
            ? throw TooLarge(record.Place)
            : record;
    }
}
