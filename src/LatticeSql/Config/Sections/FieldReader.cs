using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Config.Sections;

/// <summary>One column under an entity's <c>fields</c>.</summary>
internal static class FieldReader
{
    public static readonly string[] TypeNames =
        ["uuid", "text", "integer", "int", "real", "float", "boolean", "bool", "datetime", "date", "blob"];

    private static readonly Shape Keys = new("field", "type", "primaryKey", "required", "default", "ref", "hidden")
    {
        Unsupported = ["computed", "audience"],
    };

    public static Field Read(Setting setting)
    {
        if (setting is { IsMap: false, IsNull: false })
        {
            return new Field(setting.Key, Type(setting));
        }

        var field = setting.As(Keys);
        var onlyDescribes = (field["hidden"] ?? field["ref"]) is not null
            && (field["type"] ?? field["primaryKey"] ?? field["required"] ?? field.Written("default")) is null;
        return new Field(setting.Key, onlyDescribes ? null : Type(field.Required("type")))
        {
            IsKey = field["primaryKey"]?.Flag() ?? false,
            IsRequired = field["required"]?.Flag() ?? false,
            IsHidden = field["hidden"]?.Flag() ?? false,
            Default = field.Written("default") is { } value ? Literal(value.Value()) : null,
            Relation = field["ref"] is { } table
                ? new Relation(RelationName(setting.Key), table.Name(), setting.Key)
                : null,
        };
    }

    private static FieldType Type(Setting setting) => setting.OneOf("field type", TypeNames) switch
    {
        "uuid" => FieldType.Uuid,
        "integer" or "int" => FieldType.Integer,
        "real" or "float" => FieldType.Real,
        "boolean" or "bool" => FieldType.Boolean,
        "datetime" => FieldType.DateTime,
        "date" => FieldType.Date,
        "blob" => FieldType.Blob,
        _ => FieldType.Text,
    };

    private static string Literal(object? value) => value switch
    {
        null => "NULL",
        string text => SqlName.Literal(text),

        // SQL has no word for infinity, but reads a number that is too large as one.
        double.PositiveInfinity => "9e999",
        double.NegativeInfinity => "-9e999",
        _ => ValueText.Of(value),
    };

    private static string RelationName(string column) =>
        column.Length > "_id".Length && column.EndsWith("_id", StringComparison.Ordinal) ? column[..^3] : column;
}
