using System.Diagnostics.CodeAnalysis;

namespace LatticeSql;

/// <summary>What agents may do to one table. A table with no permission cannot be changed at all.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "The suffix was reserved for code access security.")]
public sealed record Permission
{
    /// <summary>All by default.</summary>
    public WriteOperations Operations { get; init; } = WriteOperations.All;

    /// <summary>The columns that a write may set; null for all.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>
    /// The column that must hold the key of the entity that writes. Other rows cannot be changed, a row cannot be
    /// handed to another, and a new row gets the key filled in.
    /// </summary>
    public string? Own { get; init; }
}

/// <summary>What became of one write.</summary>
public sealed class WriteResult
{
    internal WriteResult(string table, string? recordId, string? reason) =>
        (Table, RecordId, Reason) = (table, recordId, reason);

    /// <summary>Whether it was applied.</summary>
    public bool Ok => Reason is null;

    /// <summary>The table.</summary>
    public string Table { get; }

    /// <summary>The row's key as text, if it was applied; a JSON object for a composite key.</summary>
    public string? RecordId { get; }

    /// <summary>Why it was refused, and how to put it right.</summary>
    public string? Reason { get; }
}
