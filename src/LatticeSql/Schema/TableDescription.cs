using LatticeSql.Schema;

namespace LatticeSql;

/// <summary>What a column is meant to hold.</summary>
public enum ColumnType
{
    /// <summary>Text, or anything if the column has no type.</summary>
    Text,

    /// <summary>Whole numbers.</summary>
    WholeNumber,

    /// <summary>Any numbers.</summary>
    Real,

    /// <summary>1 or 0.</summary>
    Flag,

    /// <summary>Days, as ISO 8601 text.</summary>
    Date,

    /// <summary>Moments, as ISO 8601 text.</summary>
    DateTime,

    /// <summary>Bytes.</summary>
    Blob,
}

/// <summary>A table or view as it is now.</summary>
public sealed class TableDescription
{
    internal TableDescription(TableModel table)
    {
        (Name, Key) = (table.Name, [.. table.Key.Names]);
        Columns = [.. table.Info.Columns.Select(column => new ColumnDescription(table, column))];
    }

    /// <summary>As the database spells it.</summary>
    public string Name { get; }

    /// <summary>The columns that tell its rows apart; none if it has no key.</summary>
    public IReadOnlyList<string> Key { get; }

    /// <summary>In the database's order.</summary>
    public IReadOnlyList<ColumnDescription> Columns { get; }
}

/// <summary>A column as it is now.</summary>
public sealed class ColumnDescription
{
    internal ColumnDescription(TableModel table, ColumnInfo column)
    {
        (Name, IsSecret) = (column.Name, table.IsSecret(column.Name));
        Type = table.TypeOf(column) switch
        {
            FieldType.Integer => ColumnType.WholeNumber,
            FieldType.Real => ColumnType.Real,
            FieldType.Boolean => ColumnType.Flag,
            FieldType.Date => ColumnType.Date,
            FieldType.DateTime => ColumnType.DateTime,
            FieldType.Blob => ColumnType.Blob,
            _ => ColumnType.Text,
        };
    }

    /// <summary>As the database spells it.</summary>
    public string Name { get; }

    /// <summary>As the config says, or else as its SQL type suggests.</summary>
    public ColumnType Type { get; }

    /// <summary>Whether it is hidden or encrypted, so that no message should quote its values.</summary>
    public bool IsSecret { get; }
}
