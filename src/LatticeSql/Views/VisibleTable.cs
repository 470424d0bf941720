using System.Text;
using LatticeSql.Schema;
using LatticeSql.Storage;
using LatticeSql.Writeback;
using LatticeSql.Writeback.Policy;

namespace LatticeSql;

/// <summary>A table as an <see cref="AgentView"/> has it.</summary>
public sealed class VisibleTable
{
    internal VisibleTable(TableModel model) => Model = model;

    /// <summary>As the database spells it.</summary>
    public string Name => Model.Name;

    /// <summary>The columns that tell its rows apart; none if it has no key, or a hidden one.</summary>
    public IReadOnlyList<string> Key => Model.Hidden.Overlaps(Model.Key.Names) ? [] : Model.Key.Names.AsReadOnly();

    /// <summary>Its columns, without the hidden ones.</summary>
    public IReadOnlyList<VisibleColumn> Columns { get; internal init; } = [];

    /// <summary>False for a table that may only be written.</summary>
    public bool IsReadable { get; internal init; }

    /// <summary>Whether each of its rows has a folder, and so a context.</summary>
    public bool HasFolders { get; internal init; }

    /// <summary>The writes that are allowed.</summary>
    public WriteOperations Operations { get; internal init; }

    /// <inheritdoc cref="Permission.Own"/>
    public string? Own { get; internal init; }

    internal TableModel Model { get; }

    /// <summary>What every read of it is narrowed by: for a protected table, the key of the view's entity.</summary>
    internal Filter[] Fence { get; init; } = [];

    /// <summary>What names one of its rows as a <see cref="SessionWrite.Target"/>, or null if nothing does.</summary>
    public string? TargetOf(Row row)
    {
        var key = Model.KeyOf(row);
        if (Key.Count == 0 || Array.IndexOf(key.Cells, null) >= 0)
        {
            return null;
        }

        var parts = Array.ConvertAll(
            key.Cells, cell => cell is byte[] blob ? Convert.ToHexStringLower(blob) : ValueText.Of(cell));
        var target = parts is [var only]
            ? only
            : $"[{string.Join(',', parts.Select(part => RowJson.AppendValue(new StringBuilder(), part)))}]";
        try
        {
            // Not every value survives being spelt as text, and the target must not name another row.
            return key.Holds(ColumnValues.Key(Model, target)) ? target : null;
        }
        catch (Refusal)
        {
            return null;
        }
    }

    /// <summary>A column by its name.</summary>
    /// <exception cref="LatticeException">There is none. A hidden one gets the same answer.</exception>
    public VisibleColumn Column(string name) =>
        (Model.Has(name) ? Columns.FirstOrDefault(column => column.Name == Model.Column(name).Name) : null)
        ?? throw new LatticeException(
            $"Table '{Name}' has no column {Refusal.Quote(name)}. "
            + Spelling.Suggest(name, Columns.Select(column => column.Name)));

    /// <summary>Throws unless rows may be chosen or sorted by each of some columns.</summary>
    internal void RefuseProbing(IEnumerable<string> columns)
    {
        if (columns.Select(Column).FirstOrDefault(column => column.IsEncrypted) is { } secret)
        {
            throw new LatticeException($"'{Name}.{secret.Name}' is encrypted. Filter and sort by other columns.");
        }
    }
}

/// <summary>A column as an <see cref="AgentView"/> has it.</summary>
public sealed class VisibleColumn
{
    internal VisibleColumn(ColumnDescription column) =>
        (Name, Type, IsEncrypted) = (column.Name, column.Type, column.IsSecret);

    /// <inheritdoc cref="ColumnDescription.Name"/>
    public string Name { get; }

    /// <inheritdoc cref="ColumnDescription.Type"/>
    public ColumnType Type { get; }

    /// <summary>Whether its values read <c>[encrypted]</c>.</summary>
    public bool IsEncrypted { get; }

    /// <summary>Whether a new row must be given a value for it.</summary>
    public bool IsRequired { get; internal init; }

    /// <summary>Whether it may be null.</summary>
    public bool IsNullable { get; internal init; }

    /// <summary>Whether a write may set it.</summary>
    public bool IsWritable { get; internal init; }

    /// <summary>What it points at, if the view has that.</summary>
    public ColumnReference? References { get; internal init; }
}

/// <summary>The column of a parent table whose values another column holds.</summary>
public sealed record ColumnReference(string Table, string Column);
