using System.Globalization;

namespace LatticeSql.Cli.Terminal;

internal static class HistoryPrinter
{
    private const int LongestValue = 100;

    public static void Print(IReadOnlyList<HistoryEntry> entries, bool asJson)
    {
        if (asJson)
        {
            Out.Line(entries.Count == 0 ? "[]" : $"[\n  {string.Join(",\n  ", entries.Select(AsRow))}\n]");
            return;
        }

        foreach (var entry in entries)
        {
            Print(entry);
        }

        if (entries.Count == 0)
        {
            Out.Message("No changes.");
        }
    }

    private static void Print(HistoryEntry entry)
    {
        var what = $"{Op(entry)} {entry.Table} {Brief(entry.Key)}";
        var undone = entry.UndoneBy is { } undo ? $" (undone by {undo})" : "";
        var reason = entry.Reason is null ? "" : $": {Brief(entry.Reason)}";
        Out.Line($"{entry.Id}  {Time(entry)}  {what}  by {Brief(entry.Source)}{undone}{reason}");
        foreach (var column in entry.ChangedColumns)
        {
            var (before, after) = (Text(entry.Before, column), Text(entry.After, column));
            var isUpdate = entry is { Before: not null, After: not null };
            var change = isUpdate ? $"{Brief(before)} → {Brief(after)}" : Brief(before ?? after);
            Out.Line($"    {Brief(column)}: {change}");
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
    });

    private static string Op(HistoryEntry entry) => entry.Operation switch
    {
        WriteOperations.Insert => "create",
        WriteOperations.Update => "update",
        _ => "delete",
    };

    private static string Time(HistoryEntry entry) =>
        entry.At.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    private static string? Text(Row? row, string column) =>
        row?.GetValueOrDefault(column) is null ? null : row.Text(column);

    // Agents write this text, so it must not reach the terminal with its escape sequences.
    public static string Brief(string? text)
    {
        var line = Markdown.Truncate(text ?? "null", LongestValue, "…").ReplaceLineEndings("⏎");
        return string.Concat(line.Select(c => char.IsControl(c) ? ' ' : c));
    }
}
