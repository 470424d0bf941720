namespace LatticeSql;

/// <summary>The kinds of write. Combine them to say which ones a hook follows.</summary>
[Flags]
public enum WriteOperations
{
    /// <summary>A row was added.</summary>
    Insert = 1,

    /// <summary>A row was changed.</summary>
    Update = 2,

    /// <summary>A row was removed.</summary>
    Delete = 4,

    /// <summary>An agent rewards a row. Hooks and the audit see that as an update.</summary>
    Reward = 8,

    /// <summary>Any write.</summary>
    All = Insert | Update | Delete | Reward,
}

/// <summary>A committed write, as a hook sees it.</summary>
/// <param name="Table">The table's name.</param>
/// <param name="Operation">The one thing that happened.</param>
/// <param name="Key">The row's key columns.</param>
/// <param name="Row">The values passed, sanitized and not encrypted; the key for a delete.</param>
public sealed record WriteEvent(string Table, WriteOperations Operation, Row Key, Row Row);

/// <summary>A committed write to an audited table. It holds no values but the key.</summary>
/// <param name="Table">The table's name.</param>
/// <param name="Operation">The one thing that happened.</param>
/// <param name="Id">The key as text; a JSON object for a composite key.</param>
/// <param name="Timestamp">When it was written.</param>
public sealed record AuditEvent(string Table, WriteOperations Operation, string Id, DateTimeOffset Timestamp);
