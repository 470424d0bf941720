using System.Globalization;
using System.Text;
using System.Text.Json;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writeback.Policy;

/// <summary>Turns what an agent typed into a value of a column's type, or refuses it.</summary>
internal static class ColumnValues
{
    private const int MostSplits = 64;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static object? Convert(TableModel table, ColumnInfo column, string? text)
    {
        var type = table.TypeOf(column);
        var trimmed = text?.Trim();
        if (text is null || (trimmed is "" && type is not (FieldType.Text or FieldType.Uuid)))
        {
            return column.NotNull
                ? throw new Refusal($"`{table.Name}.{column.Name}` cannot be empty or null. Give it {Describe(type)}.")
                : null;
        }

        var value = type switch
        {
            FieldType.Integer => Integer(trimmed!),
            FieldType.Real => Integer(trimmed!) ?? Real(trimmed!),
            FieldType.Boolean => Boolean(trimmed!),
            FieldType.Date or FieldType.DateTime =>
                IsTime(trimmed!) ? trimmed : column.HoldsNumbers ? Integer(trimmed!) : null,
            FieldType.Blob => Encoding.UTF8.GetBytes(text),
            _ => column.Type == "" ? NumberOrText(text) : text,
        };
        return value ?? throw new Refusal(
            $"{Quote(table, column.Name, text)} does not fit `{table.Name}.{column.Name}`. Give it {Describe(type)}.");
    }

    /// <summary>One score of an agent's reward. Unbounded, a single one could outweigh all others.</summary>
    public static double Score(string? text) => Real(text?.Trim() ?? "") is >= 0 and <= 1 and var score
        ? score
        : throw new Refusal($"{Refusal.Quote(text)} is not a score. Give a number from 0 to 1, such as `0.8`.");

    /// <summary>A value for a message, unless its column is secret.</summary>
    public static string Quote(TableModel table, string column, string? text) =>
        table.IsSecret(column) ? "The value" : Refusal.Quote(text);

    /// <summary>
    /// A row's key from a target: its value or, for several columns, values joined by colons, or JSON.
    /// </summary>
    public static Row Key(TableModel table, string target)
    {
        var names = table.Key.Names;
        if (names.Length == 0)
        {
            throw new Refusal($"`{table.Name}` has no key, so no row of it can be named. Rows can only be created.");
        }

        var parts = target switch
        {
            _ when names.Length == 1 => [target],
            ['{' or '[', ..] => FromJson(names, target),
            _ => target.Split(':', names.Length, StringSplitOptions.TrimEntries),
        };
        if (parts.Length != names.Length || Array.IndexOf(parts, "") >= 0)
        {
            var shown = table.Hidden.Overlaps(names) ? "The target" : Refusal.Quote(target);
            throw new Refusal(
                $"{shown} is not a whole key of `{table.Name}`. Write the target as " +
                $"`{string.Join(':', names.Select(name => $"<{name}>"))}`.");
        }

        return new Row(table.Key, [.. parts.Select((part, i) => KeyPart(table, table.Column(names[i]), part))]);
    }

    /// <summary>The other keys that a target could mean, where a value has a colon of its own.</summary>
    public static IEnumerable<Row> OtherKeys(TableModel table, string target)
    {
        var names = table.Key.Names;
        return target is ['{' or '[', ..] ? [] : Splits(target, names.Length).Skip(1).Take(MostSplits)
            .Select(parts => parts.Zip(names, (part, name) => KeyPart(table, table.Column(name), part)))
            .Select(cells => new Row(table.Key, [.. cells]));

        static IEnumerable<string[]> Splits(string text, int count) => count == 1 ? [[text]] :
            from at in Enumerable.Range(0, text.Length)
            where text[at] == ':'
            from rest in Splits(text[(at + 1)..], count - 1)
            select (string[])[text[..at], .. rest];
    }

    public static string Describe(FieldType type) => type switch
    {
        FieldType.Integer => "a whole number, such as `3`",
        FieldType.Real => "a number, such as `2.5`",
        FieldType.Boolean => "`true` or `false`",
        FieldType.Date => "a date, such as `2030-01-31`",
        FieldType.DateTime => "a time, such as `2030-01-31T09:30:00Z`",
        _ => "text",
    };

    private static object KeyPart(TableModel table, ColumnInfo column, string text)
    {
        if (table.TypeOf(column) == FieldType.Blob && text.Length % 2 == 0 && text.All(char.IsAsciiHexDigit))
        {
            return System.Convert.FromHexString(text);
        }

        return column.Affinity == Affinity.Text ? text : NumberOrText(text);
    }

    // Only a column with no type tells 1 from '1', and there what looks like a number nearly always is one.
    private static object NumberOrText(string text) =>
        Integer(text) is { } number && ValueText.Of(number) == text ? number : text;

    private static string[] FromJson(string[] names, string target)
    {
        try
        {
            using var json = JsonDocument.Parse(target);
            var root = json.RootElement;
            return root.ValueKind == JsonValueKind.Array
                ? [.. root.EnumerateArray().Select(part => ValueText.Of(RowJson.ValueOf(part)))]
                : Array.ConvertAll(names, name => ValueText.Of(RowJson.FromElement(root).Find(name)));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    private static object? Integer(string text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, Invariant, out var number) ? SqlValue.Box(number) : null;

    private static double? Real(string text) =>
        double.TryParse(text, NumberStyles.Float, Invariant, out var number) && double.IsFinite(number) ? number : null;

    private static object? Boolean(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "1" => SqlValue.Box(1),
        "false" or "no" or "0" => SqlValue.Box(0),
        _ => null,
    };

    // Only ISO 8601: 03/04/2030 is two different days, and would not sort.
    private static bool IsTime(string text) =>
        text is [_, _, _, _, '-', _, _, '-', _, _, ..]
            && DateTimeOffset.TryParse(text, Invariant, DateTimeStyles.AssumeUniversal, out _);
}
