using LatticeSql.Schema;

namespace LatticeSql.Scaffolding.Generating;

/// <summary><c>types.ts</c>, in latticesql's format.</summary>
internal static class TypeScriptSource
{
    public static string Write(List<Model> models)
    {
        var names = new UniqueNames("Buffer");
        var blocks = models.Select(model => model.Fields.Count == 0
            ? $"// {model.Absence}"
            : $"export interface {names.Claim(Identifier.Pascal(model.Table, "Entity"))} {{\n"
              + string.Concat(model.Fields.Select(Member)) + "}");
        return string.Join("\n\n", [$"// {GeneratedFile.Notice}", .. blocks]) + "\n";
    }

    private static string Member(ModelField field)
    {
        var name = Identifier.IsValid(field.Name) ? field.Name : Escape.Quoted(field.Name);
        var type = field.Type switch
        {
            null => "unknown",
            FieldType.Integer or FieldType.Real => "number",
            FieldType.Boolean => "boolean",
            FieldType.Blob => "Buffer",
            _ => "string",
        };
        var comment = field.Parent is null ? "" : $" // → {Escape.Line(field.Parent)}";
        return $"  {name}{(field.IsRequired ? "" : "?")}: {type};{comment}\n";
    }
}
