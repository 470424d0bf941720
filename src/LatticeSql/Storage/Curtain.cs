using LatticeSql.Schema;
using LatticeSql.Writes;

namespace LatticeSql.Storage;

/// <summary>Turns stored rows into what an application may read, or into what a file may show.</summary>
internal sealed class Curtain(Definitions definitions, Cipher cipher)
{
    public const string Mask = "[encrypted]";

    // The shortest value: the prefix, and a nonce, a tag and one byte in base64.
    private const int ShortestEncrypted = 44;

    private readonly AsyncLocal<bool> _decryptsForCallback = new();
    private Projection? _last;

    /// <summary>Whether the source's callback that is running belongs to a file that asks for decryption.</summary>
    public bool DecryptsForCallback
    {
        get => _decryptsForCallback.Value;
        set => _decryptsForCallback.Value = value;
    }

    /// <summary>Keeps hidden columns out of SQL that Lattice did not write: sources, views and callbacks.</summary>
    public ColumnVeil Veil { get; } = new(definitions.Tables
        .Append(new TableDefinition(History.Historian.Table) { Hidden = ["before", "after", "key"] })
        .SelectMany(table => table.Hidden, (table, column) => KeyValuePair.Create(table.Name, column))
        .ToLookup(hidden => hidden.Key, hidden => hidden.Value, SqlName.Comparer));

    /// <summary>The row for the application: whole, and decrypted.</summary>
    public Row Reveal(TableModel table, Row row) =>
        table.Encrypted.Count == 0 ? row : new Row(row.Shape, Uncover(table, row, decrypt: true));

    /// <summary>
    /// The row for a file: without hidden columns, and with encrypted values masked unless asked for.
    /// </summary>
    public Row Show(TableModel table, Row row, bool decrypt)
    {
        if (table.Info.Kind != TableKind.Table)
        {
            row = ShowOpaque(row, decrypt);
        }

        if (table.Hidden.Count > 0)
        {
            var projection = _last is { } last && last.Table == table && last.From == row.Shape
                ? last
                : _last = new Projection(table, row.Shape);
            row = projection.Apply(row);
        }

        return table.Encrypted.Count == 0 ? row : new Row(row.Shape, Uncover(table, row, decrypt));
    }

    /// <summary>A row from a view or from raw SQL, in which only its form tells that a value is encrypted.</summary>
    public Row ShowOpaque(Row row, bool decrypt)
    {
        for (var i = 0; i < row.Count; i++)
        {
            if (row.Cells[i] is string { Length: >= ShortestEncrypted } text
                && Cipher.IsEncrypted(text)
                && System.Buffers.Text.Base64.IsValid(text.AsSpan(Cipher.Prefix.Length)))
            {
                object?[] cells = [.. row.Cells];
                cells[i] = decrypt ? cipher.Decrypt(text, $"'{row.Shape.Names[i]}'") : Mask;
                row = new Row(row.Shape, cells);
            }
        }

        return row;
    }

    private object?[] Uncover(TableModel table, Row row, bool decrypt)
    {
        object?[] cells = [.. row.Cells];
        for (var i = 0; i < cells.Length; i++)
        {
            if (cells[i] is string { Length: > 0 } text && table.Encrypted.Contains(row.Shape.Names[i]))
            {
                cells[i] = decrypt ? cipher.Decrypt(text, $"'{table.Name}.{row.Shape.Names[i]}'") : Mask;
            }
        }

        return cells;
    }

    private sealed class Projection
    {
        private readonly RowShape _visible;
        private readonly int[] _positions;

        public Projection(TableModel table, RowShape from)
        {
            (Table, From) = (table, from);
            _positions = [.. Enumerable.Range(0, from.Names.Length).Where(i => !table.Hidden.Contains(from.Names[i]))];
            _visible = new RowShape(Array.ConvertAll(_positions, i => from.Names[i]));
        }

        public TableModel Table { get; }

        public RowShape From { get; }

        public Row Apply(Row row) => new(_visible, Array.ConvertAll(_positions, i => row.Cells[i]));
    }
}
