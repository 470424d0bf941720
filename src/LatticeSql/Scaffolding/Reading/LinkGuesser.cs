using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Scaffolding.Reading;

/// <summary>Finds the foreign keys that nobody declared: a name proposes one, and the values must agree.</summary>
internal sealed class LinkGuesser(List<SurveyedTable> tables, Session session, CancellationToken cancellationToken)
{
    private const int CheckedValues = 1000;

    // Without constraints, some rows outlive their parents.
    private const double LeastFound = 0.75;

    private static readonly string[] KeyWords = ["id", "uuid", "guid", "fk"];
    private static readonly string[] OwnTableRoles = ["parent", "manager", "supervisor", "reports to", "reply to"];

    public async Task<List<Link>> GuessAsync(List<string> notes)
    {
        List<Link> links = [];
        var candidates = tables.SelectMany(table => table.Columns, Propose).OfType<Link>();
        foreach (var link in candidates)
        {
            if (await ValuesAgreeAsync(link))
            {
                links.Add(link);
            }
            else
            {
                notes.Add($"Did not link {link}: the names match, but the values do not.");
            }
        }

        foreach (var child in tables)
        {
            foreach (var column in child.Columns.Except(links.Select(link => link.Columns[0])).ToList())
            {
                links.AddRange(await GuessByValuesAsync(child, column) is { } link ? [link] : []);
            }
        }

        if (links.Count > 0)
        {
            notes.Add(
                "No foreign keys are declared, so these were inferred from names and checked against the " +
                $"values that there are: {string.Join(", ", links)}.");
        }

        return links;
    }

    /// <summary>The one column that tells rows apart. A table made from a sheet has it by name only.</summary>
    private static SurveyedColumn? Target(SurveyedTable table) => table.Key switch
    {
        [var only] => only,
        [] => table.Columns.FirstOrDefault(column => Stem(column) is { } stem && Same(stem, table.Singular)),
        _ => null,
    };

    /// <summary>"agent" for <c>agent_id</c>, <c>AgentId</c>, <c>agentid</c> and <c>id_agent</c>.</summary>
    private static string? Stem(SurveyedColumn column) => column.Phrase.Split(' ') switch
    {
        [_, .., var last] words when KeyWords.Contains(last) => Words.Singular(string.Join(' ', words[..^1])),
        [var first, _, ..] words when KeyWords.Contains(first) => Words.Singular(string.Join(' ', words[1..])),
        [[_, _, _, .., 'i', 'd'] word] => Words.Singular(word[..^2]),
        _ => null,
    };

    private static bool Same(string left, string right) => left.Replace(" ", "") == right.Replace(" ", "");

    private Link? Propose(SurveyedTable child, SurveyedColumn column) =>
        ParentFor(child, column) is { } parent && Target(parent) is { } target && target != column
            ? new Link(child, [column], parent, [target]) { IsGuessed = true }
            : null;

    private SurveyedTable? ParentFor(SurveyedTable child, SurveyedColumn column)
    {
        if (Stem(column) is not { } stem)
        {
            // As in country_code, for the table countries with the key code or country_code.
            return OwnTableRoles.Contains(column.Phrase) ? child : tables.Find(table =>
                column.Phrase.StartsWith(table.Singular + " ", StringComparison.Ordinal)
                && Target(table) is { Phrase: var key }
                && (column.Phrase == key || column.Phrase == $"{table.Singular} {key}"));
        }

        // The whole name; then with a role before it, as in sender_user_id; then a table with a prefix, as in app_user.
        return tables.Find(table => Same(stem, table.Singular))
            ?? tables.Where(table => Words.EndsWith(stem, table.Singular)).MaxBy(table => table.Singular.Length)
            ?? (OwnTableRoles.Contains(stem) ? child : null)
            ?? (tables.FindAll(table => Words.EndsWith(table.Singular, stem) && Target(table) is not null) is [var only]
                && only != child
                ? only
                : null);
    }

    /// <summary>In a sheet, the column "project" holds a project's key or its name. Only the values can tell.</summary>
    private async Task<Link?> GuessByValuesAsync(SurveyedTable child, SurveyedColumn column)
    {
        if (tables.Find(table => table != child && Same(column.Phrase, table.Singular)) is not { } parent)
        {
            return null;
        }

        string[] names = ["name", "title", parent.Singular, $"{parent.Singular} name"];
        var targets = parent.Columns.Where(other => other == Target(parent) || names.Contains(other.Phrase));
        foreach (var target in targets)
        {
            var link = new Link(child, [column], parent, [target]) { IsGuessed = true };
            var (name, from) = (SqlName.Quote(target.Name), parent.Info.Quoted);
            var isUnique = new Command($"SELECT count({name}) = count(DISTINCT {name}) FROM {from}");
            if (await ValuesAgreeAsync(link, least: 1) && await session.ScalarAsync(isUnique, cancellationToken) is 1L)
            {
                return link;
            }
        }

        return null;
    }

    private async Task<bool> ValuesAgreeAsync(Link link, int least = 0)
    {
        var (column, target) = (SqlName.Quote(link.Columns[0].Name), SqlName.Quote(link.References[0].Name));
        var sql = $"""
            SELECT count(*), count(CASE WHEN s.v IN (SELECT p.{target} FROM {link.Parent.Info.Quoted} AS p)
                                   THEN 1 END)
            FROM (SELECT DISTINCT {column} AS v FROM {link.Child.Info.Quoted}
                  WHERE CAST({column} AS TEXT) NOT IN ('', '0') LIMIT {CheckedValues}) AS s
            """;
        try
        {
            return await session.QueryAsync(new(sql), cancellationToken) is [{ Cells: [long all, long found] }]
                && found >= Math.Max(least, all * LeastFound);
        }
        catch (DatabaseException error) when (error.IsCausedByStatement)
        {
            // The columns cannot be compared, as with a collation that only their own program has.
            return false;
        }
    }
}
