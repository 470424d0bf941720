using System.Globalization;

namespace LatticeSql.Server.Dashboard;

/// <summary>Numbers and values as the pages spell them.</summary>
internal static class Words
{
    public static string Number(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A count that was stopped one past a limit.</summary>
    public static string UpTo(long count, int most) => count > most ? $"{Number(most)}+" : Number(count);

    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Brief(string text, int longest) => Markdown.Truncate(text, longest, "…");

    public static string Of(ColumnType type) => type switch
    {
        ColumnType.WholeNumber => "integer",
        ColumnType.Flag => "boolean",
        _ => type.ToString().ToLowerInvariant(),
    };
}
