using System.Text.Json;

namespace LatticeSql.Hosting.Tools;

/// <summary>Items as a JSON array that fits an answer.</summary>
/// <param name="Json">The array.</param>
/// <param name="Count">How many of the items it has.</param>
/// <param name="IsCut">Whether any of their values is shortened.</param>
internal sealed record Fitted(string Json, int Count, bool IsCut);

/// <summary>Writes the tools' answers: JSON with a list, and a <c>note</c> that says what was left out.</summary>
internal static class Answers
{
    private const int RoomForNote = 700;
    private const int LongestAmongMany = 1000;
    private const int RoomForCut = 32;
    private const int Shortest = 16;

    public static string? TextOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.String => value.GetString(),
        _ => value.GetRawText(),
    };

    public static string Quote(string text) => $"`{Markdown.Truncate(text, 80, "…")}`";

    public static int AtLeast(int least, int value, string name) =>
        value >= least ? value : throw new LatticeException($"`{name}` must be {least} or more.");

    public static string Of(string name, Fitted list, params IEnumerable<string?> notes) =>
        string.Join(' ', notes.OfType<string>()) is { Length: > 0 } note
            ? $"{{\"{name}\":{list.Json},{Row.From(new { note }).ToString()[1..]}"
            : $"{{\"{name}\":{list.Json}}}";

    /// <summary>As many items as fit. Long values are shortened, a lone item's only as far as need be.</summary>
    public static Fitted Fit(IReadOnlyList<Row> items, int most)
    {
        var room = most - RoomForNote;
        var longest = items.Count == 1 ? room : LongestAmongMany;
        while (items is [var first, ..] && longest > Shortest && Shorten(first, longest).ToString().Length > room)
        {
            longest = longest * 9 / 10;
        }

        List<string> fitted = [];
        var isCut = false;
        foreach (var item in items)
        {
            var json = Shorten(item, longest).ToString();
            if ((room -= json.Length + 1) < 0)
            {
                return fitted.Count > 0
                    ? Done()
                    : throw new LatticeException("Even one row is too wide for an answer. Query some `columns` of it.");
            }

            fitted.Add(json);
            isCut |= HasLonger(item, longest);
        }

        return Done();

        Fitted Done() => new($"[{string.Join(',', fitted)}]", fitted.Count, isCut);
    }

    /// <summary>A row whose long values start at a later character, for reading on where one was cut.</summary>
    public static Row From(Row row, int start) => start == 0 ? row : row.WithValues(
        [.. row.Select(cell => cell.Value is string or byte[]? Rest(row.Text(cell.Key), start) : cell.Value)]);

    private static string Rest(string text, int start) =>
        start >= text.Length ? "" : text[(char.IsLowSurrogate(text[start]) ? start - 1 : start)..];

    private static bool HasLonger(Row row, int longest) => row.Any(
        cell => cell.Value is Row inner ? HasLonger(inner, longest) : row.Text(cell.Key).Length > longest + RoomForCut);

    private static Row Shorten(Row row, int longest) => row.WithValues(
    [
        .. row.Select(cell => cell.Value switch
        {
            Row inner => Shorten(inner, longest),
            string or byte[] => Shorten(row.Text(cell.Key), longest),
            var value => value,
        }),
    ]);

    private static string Shorten(string text, int longest) => Markdown.Truncate(text, longest, "") is var start
        && start.Length + RoomForCut < text.Length
            ? $"{start}…[cut after {start.Length} of {text.Length} characters]"
            : text;
}
