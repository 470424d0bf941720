using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using LatticeSql.Import.Reading;
using LatticeSql.Import.Values;

namespace LatticeSql.Import.Loading;

/// <summary>A row, with the place and the size of its record.</summary>
internal readonly record struct PlacedRow(long Place, int Size, Row Row);

/// <summary>A key does not tell the records of a file apart.</summary>
internal sealed class KeyException(LatticeException told) : LatticeException(told.Message);

/// <summary>Reads a file as rows. A column that a record does not have is left out, and so left alone.</summary>
internal sealed class RowMaker(RecordFile source, Layout layout, List<ColumnReader> key)
{
    private const int MostReserved = 4_000_000;

    private readonly ColumnReader[] _columns = [.. layout.Columns];

    public IEnumerable<PlacedRow> Read()
    {
        var shape = Row.From(_columns.ToDictionary(column => column.Name, object? (_) => null));
        var values = new object?[_columns.Length];

        // Hashes, since a million keys themselves would outweigh all the rest.
        HashSet<long> keys = new(key.Count == 0 ? 0 : (int)Math.Min(layout.ExpectedRecords, MostReserved));
        foreach (var record in layout.Read())
        {
            var (size, isWhole) = (0, true);
            for (var i = 0; i < values.Length; i++)
            {
                var cell = record[_columns[i].Position];
                values[i] = layout.Value(record, _columns[i]);
                (size, isWhole) = (size + (cell.Text?.Length ?? 0), isWhole && cell.Kind != CellKind.Absent);
            }

            if (key.Count > 0 && !keys.Add(HashOfKey(record)))
            {
                throw Repeated(record);
            }

            var row = isWhole ? shape.WithValues(values) : Partial(record, values);
            yield return new PlacedRow(record.Place, size, row);
        }
    }

    private Row Partial(Record record, object?[] values) => Row.From(_columns.Zip(values)
        .Where(pair => record[pair.First.Position].Kind != CellKind.Absent)
        .ToDictionary(pair => pair.First.Name, pair => pair.Second));

    private long HashOfKey(Record record)
    {
        var hash = 0L;
        foreach (var column in key)
        {
            var value = layout.Value(record, column) ?? throw new KeyException(
                source.Error(record.Place, column.Position, "The key is empty. Fill it in, or choose another --key."));
            var text = value is byte[] bytes
                ? Convert.ToHexString(bytes)
                : Convert.ToString(value, CultureInfo.InvariantCulture);
            hash = (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()), hash);
        }

        return hash;
    }

    private KeyException Repeated(Record record)
    {
        var hash = HashOfKey(record);
        var first = source.Where(source.Read().First(other => HashOfKey(other) == hash).Place);
        return new KeyException(source.Error(
            record.Place, key[0].Position, $"The key is the same as on {first}. Remove one, or choose another --key."));
    }
}
