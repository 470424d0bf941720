using System.Globalization;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Scaffolding.Generating;

/// <summary>Translates a column's default from SQL to C#.</summary>
internal static class CSharpDefault
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <returns>Null if there is no default, or none that C# can work out.</returns>
    public static string? Of(ModelField field) => field.Default?.ToUpperInvariant().Replace(" ", "") switch
    {
        null or "NULL" => null,
        "TRUE" => Constant(field.Type, "1"),
        "FALSE" => Constant(field.Type, "0"),
        "CURRENT_TIMESTAMP" or "DATETIME('NOW')" => Now(field.Type, "yyyy-MM-dd HH:mm:ss"),
        "CURRENT_DATE" or "DATE('NOW')" => Now(field.Type, "yyyy-MM-dd"),
        "UNIXEPOCH()" or "STRFTIME('%S','NOW')" when field.Type == FieldType.Integer =>
            "DateTimeOffset.UtcNow.ToUnixTimeSeconds()",
        _ => Literal(field.Default) is { } text ? Constant(field.Type, text) : null,
    };

    private static string? Literal(string sql) =>
        sql is [var quote and ('\'' or '"'), .. var inner, _] && SqlLexer.Tokens(sql).Count() == 1
            ? inner.Replace($"{quote}{quote}", $"{quote}")
            : Real(sql) is null ? null : sql;

    private static string? Now(FieldType? type, string format) => type switch
    {
        FieldType.DateTime => "DateTimeOffset.UtcNow",
        FieldType.Date => "DateOnly.FromDateTime(DateTime.UtcNow)",
        null or FieldType.Text => $"DateTime.UtcNow.ToString(\"{format}\", CultureInfo.InvariantCulture)",
        _ => null,
    };

    private static string? Constant(FieldType? type, string text) => type switch
    {
        null => Integer(text) ?? Real(text) ?? Escape.Quoted(text),
        FieldType.Text or FieldType.Uuid => Escape.Quoted(text),
        FieldType.Integer => Integer(text),
        FieldType.Real => Real(text),
        FieldType.Boolean => text switch { "1" or "true" => "true", "0" or "false" => "false", _ => null },
        FieldType.Date when Time(text) is { } day => $"new DateOnly({day.Year}, {day.Month}, {day.Day})",
        FieldType.DateTime when Time(text) is { } time =>
            $"DateTimeOffset.Parse(\"{ValueText.Timestamp(time)}\", CultureInfo.InvariantCulture)",
        _ => null,
    };

    private static string? Integer(string text) =>
        long.TryParse(text, NumberStyles.Integer, Invariant, out var integer) ? integer.ToString(Invariant) : null;

    private static string? Real(string text) =>
        double.TryParse(text, NumberStyles.Float, Invariant, out var real) && double.IsFinite(real)
            ? real.ToString("R", Invariant) + "d"
            : null;

    private static DateTimeOffset? Time(string text) =>
        DateTimeOffset.TryParse(text, Invariant, DateTimeStyles.AssumeUniversal, out var time) ? time : null;
}
