using LatticeSql.Import.Reading;

namespace LatticeSql.Import.Values;

/// <summary>Turns one column's cells into values, once every question about them is settled.</summary>
/// <param name="Position">Its place in the file, from 0.</param>
/// <param name="Name">Its name in the table.</param>
/// <param name="Type">What it is read as.</param>
internal sealed record ColumnReader(int Position, string Name, ColumnType Type)
{
    private static readonly object True = 1L, False = 0L;

    public char DecimalSign { get; init; } = '.';

    public DateOrder Order { get; init; }

    public bool IsSecret { get; init; }

    public string Expected => Type switch
    {
        ColumnType.WholeNumber => "a whole number that can be stored as it is written",
        ColumnType.Real => "a number that can be stored as it is written",
        ColumnType.Flag => "true or false",
        ColumnType.Blob => "base64",
        _ => "a date",
    };

    /// <summary>The value of a cell that is not null, or null if it is not of the type.</summary>
    public object? Read(Cell cell)
    {
        if (Type == ColumnType.Text)
        {
            return cell.Text;
        }

        var text = cell.Text!.Trim();
        return Type switch
        {
            ColumnType.WholeNumber => Number(text, cell.Kind) switch
            {
                double real => double.IsInteger(real) && Math.Abs(real) < 1e15 ? (long)real : null,
                var whole => whole ?? Flag(text),
            },
            ColumnType.Real => Number(text, cell.Kind),
            ColumnType.Flag => Flag(text),
            ColumnType.Blob => System.Buffers.Text.Base64.IsValid(text) ? Convert.FromBase64String(text) : null,
            _ => Dates.Read(text, Order) ?? Number(text, cell.Kind) switch
            {
                long days => Dates.FromSerial(days),
                double days => Dates.FromSerial(days),
                _ => null,
            },
        };
    }

    private static object? Flag(string text) => Flags.Read(text) is { } flag ? flag ? True : False : null;

    private object? Number(string text, CellKind kind) => Numbers.TryPlain(text, out var whole)
        ? whole
        : Numbers.Read(text, kind == CellKind.Number ? '.' : DecimalSign, isAskedFor: true);
}
