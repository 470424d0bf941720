using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writeback.Policy;

/// <summary>The names of a write's fields, held against a permission once for a run of writes that are alike.</summary>
internal sealed class FieldSet
{
    private readonly Permission _permission;
    private readonly string[] _names;
    private readonly ColumnInfo[] _columns;
    private readonly RowShape _shape;
    private readonly RowShape _shapeOfNewRow;

    /// <exception cref="Refusal">One of the columns may not be set.</exception>
    public FieldSet(TableModel table, Permission permission, IEnumerable<string> names)
    {
        (Table, _permission, _names) = (table, permission, [.. names]);
        Own = permission.Own is null ? null : table.Column(permission.Own);
        _columns = Array.ConvertAll(_names, Permitted);
        _shape = new RowShape(Array.ConvertAll(_columns, column => column.Name));
        _shapeOfNewRow = Own is null || _columns.Contains(Own) ? _shape : new RowShape([.. _shape.Names, Own.Name]);
    }

    public TableModel Table { get; }

    /// <summary>The column that says whose a row is, if rows are owned.</summary>
    public ColumnInfo? Own { get; }

    /// <summary>The columns that an agent is told it may set.</summary>
    public IEnumerable<string> Settable =>
        AgentWrites.Offered(Table, _permission).Where(MaySet).Select(column => column.Name);

    public bool Fits(TableModel table, Permission permission, IReadOnlyDictionary<string, string?> fields) =>
        table == Table && ReferenceEquals(permission, _permission)
        && fields.Count == _names.Length && Array.TrueForAll(_names, fields.ContainsKey);

    /// <summary>Whether a value of the column <see cref="Own"/> names an agent.</summary>
    public bool IsOwner(object? value, Agent agent)
    {
        var comparison = Own!.IgnoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return value is not null && string.Equals(Tie.Spell(value), Tie.Spell(agent.Key), comparison);
    }

    /// <summary>The fields in their columns' types, and for a new row its owner.</summary>
    public Row Values(SessionWrite write, Agent agent)
    {
        var shape = write.Operation == WriteOperations.Insert ? _shapeOfNewRow : _shape;
        var cells = new object?[shape.Names.Length];
        for (var i = 0; i < _names.Length; i++)
        {
            var text = write.Fields[_names[i]];
            cells[i] = ColumnValues.Convert(Table, _columns[i], text);
            if (ReferenceEquals(_columns[i], Own))
            {
                cells[i] = IsOwner(cells[i], agent) ? agent.Key : throw GivenAway(text);
            }
        }

        if (shape != _shape)
        {
            cells[^1] = agent.Key;
        }

        return new Row(shape, cells);
    }

    private ColumnInfo Permitted(string name)
    {
        if (Table.Has(name) && MaySet(Table.Column(name)))
        {
            return Table.Column(name);
        }

        throw new Refusal(
            $"You may not set {Refusal.Quote(name)} in `{Table.Name}`. "
            + $"The columns are: {string.Join(", ", Settable)}.");
    }

    private bool MaySet(ColumnInfo column)
    {
        if (column.IsGenerated || column == Own)
        {
            return !column.IsGenerated;
        }

        if (_permission.Columns is { } listed)
        {
            return listed.Any(name => Table.Column(name) == column);
        }

        // Setting deleted_at is a delete by another name, and so is setting a reward that gets the row pruned.
        return !RewardDefinition.Owns(column.Name)
            && (column.Name != Table.DeletedAt || _permission.Operations.HasFlag(WriteOperations.Delete));
    }

    private Refusal GivenAway(string? text) => new(
        $"{ColumnValues.Quote(Table, Own!.Name, text)} is not you, and a row of `{Table.Name}` cannot be given to " +
        $"another. Leave `{Own.Name}` out.");
}
