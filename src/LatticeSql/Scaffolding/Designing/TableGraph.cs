using LatticeSql.Scaffolding.Reading;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>What a survey means: which rows have names, what each link stands for, which tables only link.</summary>
internal sealed class TableGraph
{
    private const int LongestRole = 25;

    private static readonly string[] KeyWords = ["id", "uuid", "guid", "fk", "key", "ref"];
    private static readonly string[] Bookkeeping = ["created at", "updated at", "deleted at", "last update"];

    private readonly HashSet<SurveyedColumn> _hidden;
    private readonly Dictionary<SurveyedTable, IReadOnlyList<SurveyedColumn>> _labels = [];
    private readonly Dictionary<Link, string> _relations = [];

    public TableGraph(Survey survey)
    {
        _hidden = Secrets.In(survey);
        From = survey.Links.ToLookup(link => link.Child);
        To = survey.Links.ToLookup(link => link.Parent);
        foreach (var table in survey.Tables)
        {
            _labels[table] = Labels.Of(table, column => !IsHidden(column) && !IsLinking(table, column));

            // A column that is called "album.title" must not be mistaken for the way through a relation.
            var names = new UniqueNames(
                table.Columns.Select(column => column.Name.Split('.')).Where(parts => parts.Length > 1)
                    .Select(parts => parts[0]));
            foreach (var link in From[table].Where(link => !link.IsComposite))
            {
                _relations[link] = names.Claim(Role(link).Replace(' ', '_'), "_");
            }
        }
    }

    /// <summary>The links from each table to its parents.</summary>
    public ILookup<SurveyedTable, Link> From { get; }

    /// <summary>The links to each table from its children.</summary>
    public ILookup<SurveyedTable, Link> To { get; }

    public static bool IsBookkeeping(SurveyedColumn column) => Bookkeeping.Contains(column.Phrase);

    public bool IsHidden(SurveyedColumn column) => _hidden.Contains(column);

    public bool IsLinking(SurveyedTable table, SurveyedColumn column) =>
        From[table].Any(link => link.Columns.Contains(column));

    public IReadOnlyList<SurveyedColumn> Label(SurveyedTable table) => _labels[table];

    /// <summary>The name under <c>relations</c> of a link of one column.</summary>
    public string Relation(Link link) => _relations[link];

    /// <summary>What the parent is to the child, as a phrase: "support rep" for <c>SupportRepId</c>.</summary>
    public string Role(Link link)
    {
        if (link.IsComposite && From[link.Child].Count(other => other.Parent == link.Parent) == 1)
        {
            return link.Parent == link.Child ? "parent" : link.Parent.Singular;
        }

        // Of several columns, one that is named otherwise than its target tells the role.
        var (column, target) = link.Columns.Zip(link.References)
            .MinBy(pair => pair.First.Phrase == pair.Second.Phrase);
        var words = column.Phrase.Split(' ').Where(word => !KeyWords.Contains(word)).ToList();
        if (words.Count > 1 && words[^1] == Words.Last(target.Phrase) && words[^1] != Words.Last(link.Parent.Singular))
        {
            words.RemoveAt(words.Count - 1);
        }

        var role = string.Join(' ', words);
        var isPlain = role == "" || column.Phrase == target.Phrase || Words.Singular(role) == link.Parent.Singular
            || role == link.Parent.Singular.Replace(" ", "") + "id";
        return isPlain ? link.Parent.Singular : Storage.ValueText.Cut(role, LongestRole).TrimEnd();
    }

    /// <summary>Whether a table's rows are pairs: two links that are unique together, or all that it holds.</summary>
    public bool IsJunction(SurveyedTable table) => Ends(table) is not null;

    /// <summary>For one of a junction's two links, the other.</summary>
    public Link? Across(Link link) =>
        Ends(link.Child) is var (first, second) ? link == first ? second : link == second ? first : null : null;

    private (Link, Link)? Ends(SurveyedTable table)
    {
        if (To.Contains(table))
        {
            return null;
        }

        foreach (var set in table.UniqueSets.Prepend(table.Key))
        {
            if (From[table].Where(link => link.Columns.All(set.Contains)).ToList() is [var first, var second]
                && set.Count > Math.Max(first.Columns.Count, second.Columns.Count)
                && set.All(column => IsLinking(table, column)))
            {
                return (first, second);
            }
        }

        return From[table].ToList() is [var left, var right]
            && table.Columns.Except(table.Key).All(column => IsLinking(table, column) || IsBookkeeping(column))
            ? (left, right)
            : null;
    }
}
