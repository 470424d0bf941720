using System.Globalization;

namespace LatticeSql.Cli.Terminal;

internal static class HistoryPrinter
{
    private const int LongestValue = 100;

    public static void Print(IReadOnlyList<HistoryEntry> entries, bool asJson)
    {
        if (asJson)
        {
            Out.Write($"[{string.Join(',', entries.Select(entry => $"\n  {AsRow(entry)}"))}{(entries.Count > 0 ? "\n" : "")}]\n");
            return;
        }

        foreach (var entry in entries)
        {
            var undone = entry.UndoneBy is { } undo ? $" (undone by {undo})" : "";
            var reason = entry.Reason is null ? "" : $": {Brief(entry.Reason)}";
            Out.Line($"{entry.Id}  {Time(entry)}  {Op(entry)} {entry.Table} {Brief(entry.Key)}  by {entry.Source}{undone}{reason}");
            foreach (var column in (entry.After ?? entry.Before)?.Keys ?? [])
            {
                var (before, after) = (Value(entry.Before, column), Value(entry.After, column));
                if (before != after && (before ?? "null", after ?? "null") != ("null", "null"))
                {
                    Out.Line(
                        $"    {column}: {string.Join(" → ", new[] { before, after }.OfType<string>().Select(Brief))}");
                }
            }
        }

        if (entries.Count == 0)
        {
            Out.Message("No changes.");
        }
    }

    private static Row AsRow(HistoryEntry entry) => Row.From(new Dictionary<string, object?>
    {
        ["id"] = entry.Id,
        ["table"] = entry.Table,
        ["key"] = entry.Key,
        ["op"] = Op(entry),
        ["source"] = entry.Source,
        ["reason"] = entry.Reason,
        ["before"] = entry.Before,
        ["after"] = entry.After,
        ["at"] = Time(entry),
        ["undoneBy"] = entry.UndoneBy,
    });

    private static string Op(HistoryEntry entry) =>
        entry.Operation switch { WriteOperations.Insert => "create", WriteOperations.Update => "update", _ => "delete" };

    private static string Time(HistoryEntry entry) =>
        entry.At.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    private static string? Value(Row? row, string column) =>
        row is null || !row.TryGetValue(column, out var value) ? null : value is null ? "null" : row.Text(column);

    private static string Brief(string text) => Markdown.Truncate(text, LongestValue, "…").ReplaceLineEndings("⏎");
}
