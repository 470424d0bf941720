using LatticeSql.Storage;

namespace LatticeSql.Scaffolding.Generating;

/// <summary><c>0001_initial.sql</c>.</summary>
internal static class MigrationSource
{
    public static string Write(List<Model> models, Dialect dialect) =>
        string.Join("\n\n", [$"-- {GeneratedFile.Notice}", .. models.Select(model => Statement(model, dialect))])
        + "\n";

    private static string Statement(Model model, Dialect dialect) => model switch
    {
        { Creation: { } table } => dialect.CreateTable(table) + ";",
        { Fields: [] } => $"-- {model.Absence}",
        _ => $"-- {Escape.Quoted(model.Table)} is a view or a virtual table, and is not created here.",
    };
}
