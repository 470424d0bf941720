using LatticeSql.Schema;

namespace LatticeSql.Scaffolding.Generating;

/// <summary><c>0001_initial.sql</c>.</summary>
internal static class MigrationSource
{
    public static string Write(List<Model> models) =>
        string.Join("\n\n", [$"-- {GeneratedFile.Notice}", .. models.Select(Statement)]) + "\n";

    private static string Statement(Model model) => model switch
    {
        { Creation: { } table } => TableSql.Create(table) + ";",
        { Fields: [] } => $"-- {model.Absence}",
        _ => $"-- {Escape.Quoted(model.Table)} is a view or a virtual table, and is not created here.",
    };
}
