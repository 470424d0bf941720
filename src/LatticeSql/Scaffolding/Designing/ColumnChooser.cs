using LatticeSql.Scaffolding.Reading;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>A column of a list: the row's own, or the name of the parent that a link leads to.</summary>
internal sealed record Shown(SurveyedColumn Column, Link? Via, string Header);

/// <summary>Chooses what a list shows of each row.</summary>
internal sealed class ColumnChooser(TableGraph graph, IReadOnlySet<SurveyedTable> withFolders)
{
    private const int IndexWidth = 6;
    private const int ListWidth = 10;

    /// <summary>Enough to find a row's folder by.</summary>
    public List<Shown> ForIndex(SurveyedTable table) =>
        Choose(table, Brief(table), IndexWidth, back: null, joins: false);

    /// <summary>All that can be read of a row that shows nowhere else, and the gist of one that has a folder.</summary>
    /// <param name="table">The rows' table.</param>
    /// <param name="back">The link to the folder's own row, which the list need not repeat.</param>
    /// <param name="joins">Whether SQL gives the rows, so that links of several columns can be followed.</param>
    public List<Shown> ForList(SurveyedTable table, Link? back = null, bool joins = false)
    {
        // A row with no name, such as a comment, is known by its text, however long that is.
        var hasFolder = withFolders.Contains(table);
        var candidates = hasFolder && graph.Label(table).Count > 0 ? Brief(table) : table.Columns;
        return Choose(table, candidates, hasFolder ? ListWidth : int.MaxValue, back, joins);
    }

    /// <summary>The columns for a template; none if it would show just these anyway.</summary>
    public List<ListColumn> Spell(SurveyedTable table, List<Shown> shown) =>
        shown.TrueForAll(one => one.Via is null) && shown.Count == table.Columns.Count(one => !graph.IsHidden(one))
            ? []
            : Spell(shown);

    public List<ListColumn> Spell(List<Shown> shown) => shown.ConvertAll(one => one.Via is null
        ? new ListColumn(one.Column.Name)
        : new ListColumn($"{graph.Relation(one.Via)}.{one.Column.Name}", one.Header));

    private static IEnumerable<SurveyedColumn> Brief(SurveyedTable table) =>
        table.Columns.Where(column => !column.IsLong);

    private List<Shown> Choose(
        SurveyedTable table, IEnumerable<SurveyedColumn> candidates, int width, Link? back, bool joins)
    {
        var named = graph.From[table]
            .Where(link => link != back && (joins || !link.IsComposite) && graph.Label(link.Parent).Count > 0).ToList();
        var visible = table.Columns.Where(column => !graph.IsHidden(column)).ToList();
        var best = visible.Intersect(candidates).Where(IsWorthShowing).OrderBy(column => Rank(table, column));
        var columns = visible.Intersect(best.Take(width)).ToList();

        // A row that holds nothing but its link still has to show as something.
        return [.. (columns.Count > 0 ? columns : visible).SelectMany(Show)];

        bool IsWorthShowing(SurveyedColumn column) => column != table.DeletedAt
            && (LinkAt(column) is not null || !(column.IsBinary || back?.Columns.Contains(column) == true));

        Link? LinkAt(SurveyedColumn column) => named.Find(link => link.Columns[^1] == column);

        IEnumerable<Shown> Show(SurveyedColumn column)
        {
            var own = new Shown(column, null, column.Name);
            return LinkAt(column) is not { } link ? [own]
                : !column.IsBinary && (link.IsComposite || table.Key.SequenceEqual([column])) ? [own, .. NameOf(link)]
                : NameOf(link);
        }
    }

    private IEnumerable<Shown> NameOf(Link link)
    {
        var (label, role) = (graph.Label(link.Parent), Words.Capitalize(graph.Role(link)));
        return label.Select(part => new Shown(part, link, label.Count == 1 ? role : $"{role} {part.Phrase}"));
    }

    private int Rank(SurveyedTable table, SurveyedColumn column) => column switch
    {
        _ when table.Key.Contains(column) || graph.Label(table).Contains(column) => 0,
        _ when Words.Last(column.Phrase) is "status" || graph.IsLinking(table, column) => 1,
        _ when TableGraph.IsBookkeeping(column) => 4,
        _ when column.IsNumber || Words.Last(column.Phrase) is "date" or "email" or "title" or "role" => 2,
        _ => 3,
    };
}
