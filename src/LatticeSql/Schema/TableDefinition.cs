namespace LatticeSql.Schema;

/// <summary>A declared table. With no columns it describes a table or view that must exist already.</summary>
internal sealed record TableDefinition(string Name)
{
    public IReadOnlyList<ColumnDefinition> Columns { get; init; } = [];

    /// <summary>The key as declared. Empty leaves it to the database's primary key, or else to <c>id</c>.</summary>
    public IReadOnlyList<string> PrimaryKey { get; init; } = [];

    /// <summary>Table constraints as SQL, such as <c>UNIQUE (a, b)</c>.</summary>
    public IReadOnlyList<string> Constraints { get; init; } = [];

    public IReadOnlyList<Relation> Relations { get; init; } = [];

    public IReadOnlyList<string> Hidden { get; init; } = [];

    public EncryptedColumns? Encrypted { get; init; }

    /// <summary>Whether the application's own writes enter the history, as agents' always do.</summary>
    public bool History { get; init; }

    /// <summary>Whether it is a package's, as <see cref="LatticeBuilder.ManagedTable"/> describes.</summary>
    public bool IsManaged { get; init; }

    /// <summary>Whether its text is stored past the sanitizer.</summary>
    public bool IsVerbatim { get; init; }

    /// <summary>Whether only a package declares it, so that it has no say in which other tables are searched.</summary>
    public bool IsOfPackage { get; init; }

    /// <summary>Whether its rows are kept out of every context.</summary>
    public bool IsProtected { get; init; }

    /// <summary>Null unless the table's rows collect rewards.</summary>
    public RewardDefinition? Rewards { get; init; }

    public Search.SearchDefinition Search { get; init; } = new();

    /// <summary>How the rows of <see cref="File"/> are chosen and fitted.</summary>
    public Rendering.Selection Selection { get; init; } = new();

    /// <summary>The file that lists the table, or null for a table that only stores.</summary>
    public Rendering.ListingDefinition? File { get; init; }

    public Origin Origin { get; init; } = Origin.Code;
}

/// <summary>A table's rewards, which it keeps in two columns of latticesql's names.</summary>
/// <param name="PruneBelow">A rewarded row with a lower mean is soft-deleted.</param>
internal sealed record RewardDefinition(double? PruneBelow)
{
    /// <summary>Despite its name, the mean.</summary>
    public const string Mean = "_reward_total";

    public const string Count = "_reward_count";

    public static ColumnDefinition[] Columns { get; } = [new(Mean, "REAL DEFAULT 0"), new(Count, "INTEGER DEFAULT 0")];

    public static bool Owns(string column) => SqlName.Same(column, Mean) || SqlName.Same(column, Count);
}

/// <summary>A declared column.</summary>
/// <param name="Name">The name, unquoted.</param>
/// <param name="Sql">What follows the name in CREATE TABLE, such as <c>TEXT NOT NULL DEFAULT 'open'</c>.</param>
internal sealed record ColumnDefinition(string Name, string Sql)
{
    /// <summary>The type as YAML gave it, which says more than SQL does. Null for a column declared in SQL.</summary>
    public FieldType? Type { get; init; }

    /// <summary>Whether YAML marked the field as required.</summary>
    public bool Required { get; init; }
}

internal enum FieldType
{
    Uuid,
    Text,
    Integer,
    Real,
    Boolean,
    DateTime,
    Date,
    Blob,
}

/// <summary>A named way from a row to its parent, as <c>{{name.column}}</c> follows it.</summary>
/// <param name="Name">The name used in patterns.</param>
/// <param name="Table">The parent's table.</param>
/// <param name="ForeignKey">The column of this table that holds the parent's value.</param>
/// <param name="References">The parent's column; null for its first key column.</param>
internal sealed record Relation(string Name, string Table, string ForeignKey, string? References = null);

/// <summary>Which columns are stored encrypted.</summary>
/// <param name="Names">The columns, or null for all but the key and the bookkeeping columns.</param>
internal sealed record EncryptedColumns(IReadOnlyList<string>? Names);
