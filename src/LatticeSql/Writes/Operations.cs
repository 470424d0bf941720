namespace LatticeSql;

/// <summary>The words for the kinds of write in SESSION.md, the config and the history.</summary>
internal static class Operations
{
    public static string[] Words { get; } = ["create", "update", "delete", "reward"];

    public static WriteOperations? Parse(string? word) => word?.ToLowerInvariant() switch
    {
        "create" => WriteOperations.Insert,
        "update" => WriteOperations.Update,
        "delete" => WriteOperations.Delete,
        "reward" => WriteOperations.Reward,
        _ => null,
    };

    /// <summary>The word for one operation, or those of several with commas between them.</summary>
    public static string Spell(WriteOperations operations) =>
        string.Join(", ", Words.Where(word => operations.HasFlag(Parse(word)!.Value)));
}
