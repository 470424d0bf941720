namespace LatticeSql.Schema;

internal enum TableKind
{
    Table,
    View,
    Virtual,
}

/// <summary>A table or view as the database has it.</summary>
internal record TableInfo(string Name, TableKind Kind, IReadOnlyList<ColumnInfo> Columns)
{
    /// <summary>Its name as SQL.</summary>
    public string Quoted { get; init; } = SqlName.Quote(Name);

    /// <summary>Whether its columns take only values of their own types, which they then have to convert.</summary>
    public virtual bool IsTyped => false;

    /// <summary>The statement that defines it, or else text that differs whenever its columns do.</summary>
    public string Sql { get; init; } = "";

    /// <summary>The columns of the PRIMARY KEY constraint, in its order. Empty if there is none.</summary>
    public IReadOnlyList<string> PrimaryKey { get; init; } = [];

    /// <summary>The name that reaches the row's storage order, or null if the table has no such thing.</summary>
    public string? RowId { get; init; }

    /// <summary>Whether the single key column is filled in by the database.</summary>
    public bool HasGeneratedKey { get; init; }

    public ColumnInfo? Find(string column)
    {
        foreach (var candidate in Columns)
        {
            if (SqlName.Same(candidate.Name, column))
            {
                return candidate;
            }
        }

        return null;
    }
}

/// <summary>A column as the database has it.</summary>
/// <param name="Name">The name, spelt as it was created.</param>
/// <param name="Type">The declared SQL type, possibly empty.</param>
/// <param name="NotNull">Whether it has a NOT NULL constraint.</param>
/// <param name="Default">The default as SQL, or null.</param>
/// <param name="IsGenerated">Whether it is computed from other columns, and so cannot be written.</param>
internal record ColumnInfo(string Name, string Type, bool NotNull, string? Default, bool IsGenerated)
{
    public Affinity Affinity { get; init; }

    /// <summary>What its SQL type suggests that it is meant to hold.</summary>
    public virtual FieldType Kind => Type.ToUpperInvariant() switch
    {
        var type when type.Contains("BOOL") => FieldType.Boolean,
        var type when type.Contains("DATETIME") || type.Contains("TIMESTAMP") => FieldType.DateTime,
        "DATE" => FieldType.Date,
        var type when type.Contains("BLOB") => FieldType.Blob,
        var type when HoldsNumbers => type.Contains("INT") ? FieldType.Integer : FieldType.Real,
        _ => FieldType.Text,
    };

    /// <summary>Whether the type is meant for numbers. DATETIME and UUID have their affinity, but are not.</summary>
    public bool HoldsNumbers { get; init; }

    /// <summary>Whether comparisons take ASCII letters of either case for the same.</summary>
    public bool IgnoresCase { get; init; }

    /// <summary>Whether the database numbers it, and takes a value only for a new row that insists.</summary>
    public bool IsAlwaysNumbered { get; init; }

    /// <summary>The argument that stores a value.</summary>
    public virtual object? ToStored(object? value) => value;

    /// <summary>The argument that finds a value; null if the column could not hold it.</summary>
    public virtual object? ToSought(object? value) => value;
}

/// <summary>What a column turns a value into before it stores or compares it.</summary>
internal enum Affinity
{
    /// <summary>Nothing: <c>1</c> and <c>'1'</c> stay different.</summary>
    None,
    Text,
    Number,
}

/// <summary>A foreign key, whose target columns are empty if it names only the table.</summary>
internal sealed record ForeignKeyInfo(IReadOnlyList<string> Columns, string Table, IReadOnlyList<string> References);

/// <summary>An index or the index behind a constraint.</summary>
/// <param name="Name">The index's name.</param>
/// <param name="IsUnique">Whether it refuses equal entries.</param>
/// <param name="Terms">What is indexed, in order.</param>
/// <param name="Condition">The WHERE of a partial index as SQL, or null.</param>
internal sealed record IndexInfo(string Name, bool IsUnique, IReadOnlyList<IndexTerm> Terms, string? Condition);

/// <summary>One part of an index: a column, or else an expression as SQL.</summary>
internal sealed record IndexTerm(string? Column, string? Expression, string Collation);
