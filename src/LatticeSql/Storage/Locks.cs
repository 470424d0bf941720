namespace LatticeSql.Storage;

/// <summary>
/// Names for what write transactions must take turns at, where a database lets them run side by side. Other hosts
/// use the same names, so they must never change.
/// </summary>
internal static class Locks
{
    /// <summary>Tables, columns, migrations and triggers. It is waited for as long as it takes.</summary>
    public const string Schema = "schema";

    /// <summary>Changes to the search index. The same holds, since whoever has it is doing the same work.</summary>
    public const string Search = "search";

    public const string Embedding = "embedding";

    /// <summary>
    /// What the names of <see cref="Lattice.InTurnAsync"/> start with. A holder that stalls loses it.
    /// </summary>
    public const string Turn = "turn ";

    /// <summary>Adding a row because it was not found.</summary>
    public static string NewRowsOf(string table) => $"rows {table.ToUpperInvariant()}";

    /// <summary>The ledger's account of one file.</summary>
    public static string EntriesOf(string scope) => $"entries {scope}";
}
