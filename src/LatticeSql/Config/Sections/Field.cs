using LatticeSql.Schema;

namespace LatticeSql.Config.Sections;

/// <summary>A field as written. One with no type only says something about a column that exists already.</summary>
internal sealed record Field(string Name, FieldType? Type)
{
    public bool IsKey { get; init; }

    public bool IsRequired { get; init; }

    public bool IsHidden { get; init; }

    /// <summary>The default as a SQL literal.</summary>
    public string? Default { get; init; }

    public Relation? Relation { get; init; }

    public ColumnDefinition? ToColumn(bool isPrimaryKey)
    {
        if (Type is null)
        {
            return null;
        }

        var storage = Type switch
        {
            FieldType.Integer or FieldType.Boolean => "INTEGER",
            FieldType.Real => "REAL",
            FieldType.Blob => "BLOB",
            _ => "TEXT",
        };
        var constraint = isPrimaryKey ? " PRIMARY KEY" : IsRequired ? " NOT NULL" : "";
        var fallback = Default is null ? "" : $" DEFAULT {Default}";
        return new ColumnDefinition(Name, storage + constraint + fallback) { Type = Type, Required = IsRequired };
    }
}
