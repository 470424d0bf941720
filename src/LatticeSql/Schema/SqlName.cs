namespace LatticeSql.Schema;

/// <summary>The one place where names and text become SQL.</summary>
internal static class SqlName
{
    public static StringComparer Comparer => StringComparer.OrdinalIgnoreCase;

    public static bool Same(string left, string right) => Comparer.Equals(left, right);

    public static string Quote(string name) => "\"" + name.Replace("\"", "\"\"") + "\"";

    public static string QuoteAll(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    /// <summary>A text literal, for the places where SQL takes no parameter: defaults and trigger bodies.</summary>
    public static string Literal(string text) => "'" + text.Replace("'", "''") + "'";

    /// <summary>Whether a table belongs to SQLite or to Lattice rather than to the user.</summary>
    public static bool IsInternal(string table) =>
        table.StartsWith("sqlite_", StringComparison.OrdinalIgnoreCase)
        || table.StartsWith("_lattice_", StringComparison.OrdinalIgnoreCase)
        || table.StartsWith("__lattice_", StringComparison.OrdinalIgnoreCase);
}
