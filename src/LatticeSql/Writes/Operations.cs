namespace LatticeSql;

/// <summary>The words for the kinds of write in SESSION.md, the config and the history.</summary>
internal static class Operations
{
    public static WriteOperations? Parse(string? word) => word?.ToLowerInvariant() switch
    {
        "create" => WriteOperations.Insert,
        "update" => WriteOperations.Update,
        "delete" => WriteOperations.Delete,
        _ => null,
    };

    /// <summary>The word for one operation, or those of several with commas between them.</summary>
    public static string Spell(WriteOperations operations) => operations switch
    {
        WriteOperations.Insert => "create",
        WriteOperations.Update => "update",
        WriteOperations.Delete => "delete",
        _ => string.Join(", ", "create update delete".Split(' ').Where(word => operations.HasFlag(Parse(word)!.Value))),
    };
}
