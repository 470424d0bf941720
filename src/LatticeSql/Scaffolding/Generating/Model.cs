using LatticeSql.Schema;

namespace LatticeSql.Scaffolding.Generating;

/// <summary>A table as generated code sees it. With no fields, nothing is known of it.</summary>
/// <param name="Table">Its name.</param>
/// <param name="Fields">Its columns.</param>
/// <param name="Creation">What would create it, or null if that is not known, as for a view.</param>
internal sealed record Model(string Table, IReadOnlyList<ModelField> Fields, TableDefinition? Creation)
{
    public bool HasSecrets { get; init; }

    /// <summary>Why no type is written for it, for a comment.</summary>
    public string Absence => $"{Escape.Quoted(Table)} declares no fields, and the database does not have it.";
}

/// <param name="Name">The column.</param>
/// <param name="Type">Null if it may hold anything.</param>
internal sealed record ModelField(string Name, FieldType? Type)
{
    /// <summary>Whether every stored row has a value: it is part of the key, or refuses null.</summary>
    public bool IsRequired { get; init; }

    /// <summary>Whether a row that is inserted with null here is given a value.</summary>
    public bool IsFilledIn { get; init; }

    /// <summary>The default as SQL.</summary>
    public string? Default { get; init; }

    /// <summary>The table that it points at.</summary>
    public string? Parent { get; init; }
}
