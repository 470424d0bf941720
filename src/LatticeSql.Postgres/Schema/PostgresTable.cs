using System.Globalization;
using System.Text;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Schema;

/// <param name="Name">With its schema, unless the search path finds it without.</param>
/// <param name="Kind">A materialized view or a foreign table counts as a view, since it takes no triggers.</param>
/// <param name="Columns">Each is a <see cref="PostgresColumn"/>.</param>
/// <param name="Oid">Its number in the catalog.</param>
/// <param name="Qualified">Its name as SQL, always with its schema.</param>
internal sealed record PostgresTable(
    string Name, TableKind Kind, IReadOnlyList<ColumnInfo> Columns, string Oid, string Qualified)
    : TableInfo(Name, Kind, Columns)
{
    public override bool IsTyped => true;
}

internal sealed record PostgresColumn(string Name, string Type, bool NotNull, string? Default, bool IsGenerated)
    : ColumnInfo(Name, Type, NotNull, Default, IsGenerated)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Its type, or that on which its domain rests.</summary>
    public uint TypeId { get; init; }

    /// <summary>For an array, the type of its elements; else 0.</summary>
    public uint ElementId { get; init; }

    public bool IsText => TypeId is TypeIds.Text or TypeIds.Varchar or TypeIds.Char or TypeIds.Name;

    /// <summary>Whether its type's own operators are used. Any other is compared as the text that files show.</summary>
    public bool IsComparable => TypeIds.IsKnownScalar(TypeId);

    public override FieldType Kind => TypeId switch
    {
        TypeIds.Bool => FieldType.Boolean,
        TypeIds.Int2 or TypeIds.Int4 or TypeIds.Int8 => FieldType.Integer,
        TypeIds.Float4 or TypeIds.Float8 or TypeIds.Numeric => FieldType.Real,
        TypeIds.Date => FieldType.Date,
        TypeIds.Timestamp or TypeIds.TimestampTz => FieldType.DateTime,
        TypeIds.Bytea => FieldType.Blob,
        TypeIds.Uuid => FieldType.Uuid,
        _ => Type.EndsWith(Declarations.DateTimeDomain, StringComparison.Ordinal) ? FieldType.DateTime : FieldType.Text,
    };

    /// <summary>The column as SQL that gives the text which files show.</summary>
    public string AsText(string column) => TypeId switch
    {
        _ when IsText => column,
        _ when ElementId != 0 => $"to_json({column})::text",
        TypeIds.Bool => $"{column}::int::text",
        TypeIds.Bytea => $"encode({column}, 'escape')",
        TypeIds.Timestamp => $"""to_char({column}, 'YYYY-MM-DD"T"HH24:MI:SS.MS')""",
        TypeIds.TimestampTz => $"""to_char({column}, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')""",
        _ => $"{column}::text",
    };

    public override object? ToStored(object? value) => value switch
    {
        null or byte[] when TypeId == TypeIds.Bytea => value,
        _ when TypeId == TypeIds.Bytea => Encoding.UTF8.GetBytes(ValueText.Of(value)),
        byte[] blob => ValueText.IsText(blob)
            ? Encoding.UTF8.GetString(blob)
            : throw new LatticeException($"The column '{Name}' is of type {Type}, which cannot hold bytes. Use bytea."),
        string text when ElementId != 0 => ArrayText.FromJson(text, ElementId == TypeIds.Bytea) ?? text,
        _ => value,
    };

    // The server would fail the statement, and with it the transaction, where SQLite just finds nothing.
    public override object? ToSought(object? value)
    {
        if (value is null || TypeId == TypeIds.Bytea)
        {
            return ToStored(value);
        }

        var text = ValueText.Of(value);
        var fits = value is not byte[] && TypeId switch
        {
            TypeIds.Bool => text is "0" or "1",
            TypeIds.Int2 => short.TryParse(text, NumberStyles.AllowLeadingSign, Invariant, out _),
            TypeIds.Int4 => int.TryParse(text, NumberStyles.AllowLeadingSign, Invariant, out _),
            TypeIds.Int8 => long.TryParse(text, NumberStyles.AllowLeadingSign, Invariant, out _),
            TypeIds.Float4 or TypeIds.Float8 or TypeIds.Numeric => IsNumber(text),
            TypeIds.Uuid => Guid.TryParseExact(text, "D", out _) && text.Length == 36,
            TypeIds.Date or TypeIds.Timestamp or TypeIds.TimestampTz => text is "infinity" or "-infinity"
                || (text is [_, _, _, _, '-', _, _, '-', ..] && DateTimeOffset.TryParse(text, Invariant, out _)),
            _ => !text.Contains('\0'),
        };
        return fits ? text : null;
    }

    public static bool IsNumber(string text) => double.TryParse(text, NumberStyles.Float, Invariant, out _);
}
