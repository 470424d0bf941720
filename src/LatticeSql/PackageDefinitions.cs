using LatticeSql.Rendering;
using LatticeSql.Schema;

namespace LatticeSql;

/// <summary>Lays a package's tables and contexts under the application's, which win wherever both have a say.</summary>
internal static class PackageDefinitions
{
    /// <param name="own">The application's definitions.</param>
    /// <param name="package">The same, with the package's tables and contexts in place of the application's.</param>
    /// <param name="build">Differs between builds of the package.</param>
    public static Definitions Join(Definitions own, Definitions package, Guid build)
    {
        var (tables, contexts) = (own.Tables, own.Contexts);
        foreach (var table in package.Tables)
        {
            tables =
                LatticeBuilder.Put(tables, other => SqlName.Same(other.Name, table.Name), over => Lay(table, over));
        }

        foreach (var context in package.Contexts)
        {
            var isTaken = own.Contexts.Any(other =>
                !SqlName.Same(other.Table, context.Table) && SqlName.Same(RootOf(other), RootOf(context)));
            contexts = LatticeBuilder.Put(
                contexts,
                other => SqlName.Same(other.Table, context.Table),
                over => Lay(isTaken ? context with { DirectoryRoot = null } : context, over));
        }

        var names = string.Join(' ', package.Tables.Select(table => table.Name));
        return package with
        {
            Tables = tables,
            Contexts = contexts,
            Fingerprint = own.Fingerprint is null || names == ""
                ? own.Fingerprint
                : $"{own.Fingerprint} {build} {names}",
        };
    }

    public static LatticeException Taken(TableDefinition table) => table.Origin.Error(
        $"'{table.Name}' belongs to a package. Do not declare it, and give your own table another name.");

    private static string RootOf(ContextDefinition context) => (context.DirectoryRoot ?? context.Table).Trim('/');

    private static TableDefinition Lay(TableDefinition under, TableDefinition? over) => over switch
    {
        null or { IsManaged: true } => under with { IsOfPackage = true },
        _ when under.IsManaged => throw Taken(over),
        _ => over with
        {
            Columns = [.. over.Columns.UnionBy(under.Columns, column => column.Name, SqlName.Comparer)],
            Constraints = [.. over.Constraints.Union(under.Constraints)],
            Relations = [.. over.Relations.UnionBy(under.Relations, relation => relation.Name, SqlName.Comparer)],
        },
    };

    private static ContextDefinition Lay(ContextDefinition under, ContextDefinition? over) => over is null
        ? under
        : over with
        {
            Slug = over.Slug ?? under.Slug,
            Slugify = over.Slug is null ? under.Slugify : over.Slugify,
            DirectoryRoot = over.DirectoryRoot ?? under.DirectoryRoot,
            Files = [.. under.Files.ExceptBy(over.Files.Select(file => file.Name), file => file.Name), .. over.Files],
            ProtectedFiles = [.. over.ProtectedFiles.Union(under.ProtectedFiles)],
        };
}
