using LatticeSql.Scaffolding.Reading;
using LatticeSql.Storage;
using static LatticeSql.Schema.SqlName;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>Writes the SQL for a list that no other kind of source can give.</summary>
internal sealed class QueryWriter(TableGraph graph)
{
    /// <summary>The rows at one end of a link, for a folder at the other. Null if SQL cannot follow it.</summary>
    /// <param name="link">The link.</param>
    /// <param name="toParent">Whether the folder is the child's.</param>
    /// <param name="shown">What to select.</param>
    public QueryDesign? Follow(Link link, bool toParent, List<Shown> shown)
    {
        var (owner, own, table, far) = toParent
            ? (link.Child, link.Columns, link.Parent, link.References)
            : (link.Parent, link.References, link.Child, link.Columns);
        var parameters = own.Select(column => Parameter(owner, column)).ToList();

        // A source's SQL reads a hidden column as null.
        if (parameters.Contains(null) || far.Any(graph.IsHidden))
        {
            return null;
        }

        var across = toParent ? null : graph.Across(link);
        List<Link> joins = [.. shown.Select(one => one.Via).Append(across).OfType<Link>().Distinct()];
        List<string> conditions = [.. far.Zip(parameters, (column, name) => $"t.{Quote(column.Name)} = :{name}")];
        if (table.DeletedAt is { } deletedAt)
        {
            conditions.Add($"t.{Quote(deletedAt.Name)} IS NULL");
        }

        if (across?.Parent.DeletedAt is { } remoteDeletedAt)
        {
            conditions.Add($"{Alias(across)}.{Quote(remoteDeletedAt.Name)} IS NULL");
        }

        var plain = shown.Where(one => one.Via is null).Select(one => one.Column).ToList();
        var headers = new UniqueNames(plain.Select(column => column.Name));
        var order = table.Key.Count > 0 ? table.Key : plain;
        List<string> lines =
        [
            "SELECT " + string.Join(", ", shown.Select(Selected)),
            $"FROM {table.Info.Quoted} AS t",
            .. joins.Select(Join),
            "WHERE " + string.Join(" AND ", conditions),
            "ORDER BY " + string.Join(", ", order.Select(column => "t." + Quote(column.Name)).DefaultIfEmpty("1")),
        ];
        return new QueryDesign(lines, [.. joins.Select(join => join.Parent.Name).Prepend(table.Name).Distinct()]);

        string Alias(Link join) => $"p{joins.IndexOf(join) + 1}";

        string Selected(Shown one) => one.Via is null
            ? "t." + Quote(one.Column.Name)
            : $"{Alias(one.Via)}.{Quote(one.Column.Name)} AS {Quote(headers.Claim(one.Header, " "))}";

        string Join(Link join) => $"LEFT JOIN {join.Parent.Info.Quoted} AS {Alias(join)} ON " + string.Join(
            " AND ",
            join.References.Zip(join.Columns, (to, at) => $"{Alias(join)}.{Quote(to.Name)} = t.{Quote(at.Name)}"));
    }

    /// <summary>A name for <c>:name</c> that finds this column and no other, if there is one.</summary>
    private static string? Parameter(SurveyedTable table, SurveyedColumn column)
    {
        var shape = new RowShape([.. table.Info.Columns.Select(one => one.Name)]);
        var name = string.Concat(column.Name.Select(character => char.IsLetterOrDigit(character) ? character : '_'));
        return shape.IndexOfMember(name) == shape.IndexOf(column.Name) ? name : null;
    }
}
