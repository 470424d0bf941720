namespace LatticeSql.Import.Loading;

/// <summary>Proposes keys for a sheet from its headers, the likeliest first. The values have the last word.</summary>
internal static class KeyGuesser
{
    private static readonly string[] KeyWords = ["id", "uuid", "guid", "key", "code", "sku", "slug", "no", "number"];

    public static IEnumerable<string[]> Propose(string table, List<string> columns, List<string> otherTables)
    {
        var keyLike = columns.FindAll(column => Stem(column) is not null);
        var own = keyLike.Where(column => Stem(column) is "" || IsNamedAfter(Stem(column)!, table))
            .OrderBy(column => Array.IndexOf(KeyWords, KeyWord(column)));
        foreach (var column in own)
        {
            yield return [column];
        }

        var pointing = keyLike.FindAll(column => otherTables.Exists(other => IsNamedAfter(Stem(column)!, other)));
        if (columns is [var first, ..] && keyLike.Contains(first) && !pointing.Contains(first))
        {
            yield return [first];
        }

        // Two such columns that lead a table make it a junction.
        if (pointing is [var left, var right] && columns.Take(2).SequenceEqual(pointing))
        {
            yield return [left, right];
        }
    }

    private static string? KeyWord(string column) =>
        Names.Words(column) is [.., var last] && KeyWords.Contains(last) ? last
        : Names.Fold(column).EndsWith("id", StringComparison.Ordinal) ? "id"
        : null;

    /// <summary>"album" for <c>AlbumId</c>, nothing for <c>id</c>, and null for a name that is not a key's.</summary>
    private static string? Stem(string column) =>
        KeyWord(column) is { } word && Names.Fold(column).EndsWith(word, StringComparison.Ordinal)
            ? Names.Fold(column)[..^word.Length]
            : null;

    private static bool IsNamedAfter(string stem, string table) =>
        stem.Length > 0 && Names.Fold(table).Replace("people", "person") is var name
        && (name == stem || name == stem + "s" || name == stem + "es" || name == stem[..^1] + "ies");
}
