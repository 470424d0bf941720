using System.ComponentModel;
using System.Text.Json;

namespace LatticeSql.Hosting.Tools;

/// <summary>The tools that read rows.</summary>
internal sealed class ReadTools(Lattice db, AgentView view)
{
    public const string CutNote = "Long values were cut. To read on, query that row alone with `columns` and `from`.";

    private const int MostRows = 500;
    private const int MostHits = 50;
    private const int MostCounted = 10_000;

    /// <summary>How long a call goes on embedding new text. Clients give up on a tool after a minute or so.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(10);

    private int Room => db.Options.AnswerCharacters;

    [Description("Reads rows of one table by exact conditions. To find rows by topic, use search.")]
    public async Task<string> QueryAsync(
        string table,
        [Description(Conditions.Description)] Dictionary<string, JsonElement>? where = null,
        [Description("Default: all.")] string[]? columns = null,
        [Description("A column; start it with - for highest first.")] string? orderBy = null,
        [Description("At most 500.")] int limit = 50,
        [Description("Rows to skip.")] int offset = 0,
        [Description("Characters of each text to skip, to read on in a value that was cut.")] int from = 0,
        CancellationToken cancellationToken = default)
    {
        var visible = await view.TableAsync(table, cancellationToken);
        var query = Query.All.Where(Conditions.Read(visible, where)).Skip(Answers.AtLeast(0, offset, nameof(offset)));
        var wanted = Math.Min(Answers.AtLeast(1, limit, nameof(limit)), MostRows);
        var chosen = columns is [_, ..] ? columns.Select(name => visible.Column(name).Name).Distinct().ToList() : null;
        Answers.AtLeast(0, from, nameof(from));

        var rows = await view.QueryAsync(table, Sorted(query, orderBy).Take(wanted + 1), cancellationToken);
        var fitted = Answers.Fit([.. rows.Take(wanted).Select(row => Answers.From(Choose(row, chosen), from))], Room);
        string? more = null;
        if (rows.Count > fitted.Count)
        {
            var count = await view.CountAsync(table, query.Take(MostCounted + fitted.Count), cancellationToken);
            var rest = count - fitted.Count;
            more = $"{(rest == MostCounted ? "At least " : "")}{rest} more rows were left out. "
                + $"Call again with offset {(long)offset + fitted.Count}, or narrow `where`.";
        }

        return Answers.Of("rows", fitted, more, fitted.IsCut ? CutNote : null);
    }

    [Description("Finds the rows that best answer a question, by words and by meaning, the best first.")]
    public async Task<string> SearchAsync(
        [Description("Plain words or a question.")] string query,
        [Description("Default: all that are searchable.")] string? table = null,
        [Description("As for query. Needs `table`.")] Dictionary<string, JsonElement>? where = null,
        [Description("At most 50.")] int limit = 10,
        CancellationToken cancellationToken = default)
    {
        var wanted = Math.Min(Answers.AtLeast(1, limit, nameof(limit)), MostHits);
        var filters = where is not { Count: > 0 } ? [] : Conditions.Read(
            await view.TableAsync(table ?? throw new LatticeException("`where` needs `table`."), cancellationToken),
            where);
        var options = new SearchOptions { Table = table, Filters = filters, Limit = wanted + 1, Wait = Patience };
        var found = await view.SearchAsync(query, options, cancellationToken);
        var fitted = Answers.Fit([.. found.Hits.Take(wanted).Select(Describe)], Room);
        var more = found.Hits.Count == 0 ? "Nothing matches. Try other words, or list rows with query."
            : found.Hits.Count == fitted.Count ? null
            : fitted.Count < wanted || wanted == MostHits ? "Weaker hits were left out. Narrow with `where`."
            : "Weaker hits were left out. Raise `limit` for more.";
        return Answers.Of(
            "hits", fitted, [more, fitted.IsCut ? CutNote : null, .. found.Warnings.Take(1)]);
    }

    [Description(
        "Gives one entity's record and its related rows as Markdown, the most useful first, within a token budget. "
        + "Call it before you start on a task.")]
    public async Task<string> ContextAsync(
        [Description("The entity's slug or key. Default: yourself, if you are bound to one.")] string? slug = null,
        [Description("What you are about to do; rows that bear on it come first.")] string? task = null,
        [Description("The most tokens.")] int budget = 4000,
        CancellationToken cancellationToken = default)
    {
        const string Note = "\nThis is as much as one answer holds. Give `task`, or use query and search for the rest.";
        var options = new PackOptions
        {
            Task = task,
            Budget = Answers.AtLeast(1, budget, nameof(budget)),
            Characters = Room - Note.Length,
            Wait = Patience,
        };
        var pack = await view.PackAsync(slug, options, cancellationToken);
        return pack.Budget < budget ? pack.Text + Note : pack.Text;
    }

    private static Query Sorted(Query query, string? orderBy) => orderBy?.Trim() switch
    {
        null or "" => query,
        ['-', .. var column] => query.OrderByDescending(column),
        var column when column.EndsWith(" desc", StringComparison.OrdinalIgnoreCase) =>
            query.OrderByDescending(column[..^" desc".Length]),
        var column when column.EndsWith(" asc", StringComparison.OrdinalIgnoreCase) =>
            query.OrderBy(column[..^" asc".Length]),
        var column => query.OrderBy(column),
    };

    private static Row Choose(Row row, List<string>? columns) =>
        columns is null ? row : Row.From(columns.ToDictionary(column => column, column => row[column]));

    // The passage says where in a long value the match is. In a short row it would only say it twice.
    private static Row Describe(SearchHit hit)
    {
        var described = Row.From(new { table = hit.Table, key = hit.Key, score = Math.Round(hit.Score, 3) });
        var isPart = hit.Snippet.StartsWith('…') || hit.Snippet.EndsWith('…');
        return (isPart ? described.With("passage", hit.Snippet) : described).With("row", hit.Row);
    }
}
