using System.Collections;
using System.Diagnostics.CodeAnalysis;
using LatticeSql.Storage;
using LatticeSql.Storage.Mapping;

namespace LatticeSql;

/// <summary>
/// An immutable row: values by column name, in column order, with names in any letter case. Values read from the
/// database are <see cref="long"/>, <see cref="double"/>, <see cref="string"/>, <c>byte[]</c> or null.
/// </summary>
[SuppressMessage("Naming", "CA1710", Justification = "It is a row first and a dictionary second.")]
public sealed class Row : IReadOnlyDictionary<string, object?>
{
    internal Row(RowShape shape, object?[] cells) => (Shape, Cells) = (shape, cells);

    /// <summary>The number of columns.</summary>
    public int Count => Cells.Length;

    /// <summary>The column names.</summary>
    public IEnumerable<string> Keys => Shape.Names.AsReadOnly();

    /// <summary>The values.</summary>
    public IEnumerable<object?> Values => Cells.AsReadOnly();

    internal static Row Empty { get; } = new(RowShape.Empty, []);

    internal RowShape Shape { get; }

    internal object?[] Cells { get; }

    /// <summary>A column's value.</summary>
    /// <exception cref="KeyNotFoundException">The row has no such column.</exception>
    public object? this[string key] => TryGetValue(key, out var value)
        ? value
        : throw new KeyNotFoundException($"The row has no column '{key}'. {Spelling.Suggest(key, Shape.Names)}");

    /// <summary>Makes a row from a dictionary, or from the public properties of any object.</summary>
    public static Row From(object values) => ObjectReader.Read(values);

    /// <summary>A column's value as files show it, unescaped: empty for null, and <c>2.5e-7</c> for a real.</summary>
    public string Text(string column) => ValueText.Of(this[column]);

    /// <summary>A column's value as a number, boolean, date, enum, <see cref="Guid"/> or text.</summary>
    /// <exception cref="LatticeException">The value is not one of that type.</exception>
    public T Get<T>(string column) => ValueConverter.Read<T>(this[column], column);

    /// <summary>A copy of the row in which a column is replaced, or added at the end.</summary>
    public Row With(string column, object? value)
    {
        var position = Shape.IndexOf(column);
        if (position < 0)
        {
            return new Row(new RowShape([.. Shape.Names, column]), [.. Cells, value]);
        }

        object?[] cells = [.. Cells];
        cells[position] = value;
        return new Row(Shape, cells);
    }

    /// <summary>A row with the same columns and other values. It is the quickest way to make many rows.</summary>
    public Row WithValues(params ReadOnlySpan<object?> values) => values.Length == Count
        ? new Row(Shape, values.ToArray())
        : throw new ArgumentException($"The row has {Count} columns, and {values.Length} values came.", nameof(values));

    /// <summary>The rows that <see cref="Source.Enriched"/> attached under a key.</summary>
    public IReadOnlyList<Row> Related(string key) => RowJson.ParseRows(Text("_" + key));

    /// <inheritdoc/>
    public bool ContainsKey(string key) => Shape.IndexOf(key) >= 0;

    /// <inheritdoc/>
    public bool TryGetValue(string key, out object? value)
    {
        var position = Shape.IndexOf(key);
        value = position < 0 ? null : Cells[position];
        return position >= 0;
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, object?>> GetEnumerator()
    {
        for (var i = 0; i < Cells.Length; i++)
        {
            yield return new(Shape.Names[i], Cells[i]);
        }
    }

    /// <summary>The row as compact JSON, with blobs in base64.</summary>
    public override string ToString() => RowJson.Compact(this);

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal Row Without(Func<string, object?, bool> isDropped)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(i => !isDropped(Shape.Names[i], Cells[i]))];
        return kept.Length == Count
            ? this
            : new Row(new RowShape(Array.ConvertAll(kept, i => Shape.Names[i])), Array.ConvertAll(kept, i => Cells[i]));
    }

    /// <summary>Whether storing some values in this row would change nothing. 1, 1.0 and '1' count as alike.</summary>
    internal bool Holds(Row values) => values.All(cell =>
        Rendering.Sources.Tie.Spell(cell.Value) == Rendering.Sources.Tie.Spell(Find(cell.Key)));

    /// <summary>A column's value, or null if there is no such column.</summary>
    internal object? Find(string column) => Shape.IndexOf(column) is >= 0 and var position ? Cells[position] : null;
}
