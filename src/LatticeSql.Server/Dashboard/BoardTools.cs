using System.ComponentModel;
using System.Text.Json;
using Microsoft.Extensions.AI;

namespace LatticeSql.Server.Dashboard;

/// <summary>
/// The tools that reach the dashboard. Rows come through the <c>query</c> tool, so the person cannot be got to select
/// anything that the agent could not read.
/// </summary>
internal sealed class BoardTools(Workspace workspace, AIFunction query)
{
    private const int LongestMarkdown = 100_000;
    private const int LongestTitle = 200;
    private const int LongestWait = 50;

    public static AIFunction[] Create(Workspace workspace, AIFunction query)
    {
        var tools = new BoardTools(workspace, query);
        return
        [
            LatticeTools.Define(workspace.Db, "show", tools.ShowAsync, isReadOnly: true),
            LatticeTools.Define(workspace.Db, "selection", tools.SelectionAsync, isReadOnly: true),
        ];
    }

    [Description(
        "Puts Markdown, the rows of a query, or both on the person's open dashboard, in place of what was shown "
        + "before. They can tick rows and highlight text; selection reads that back.")]
    public async Task<string> ShowAsync(
        string? title = null,
        string? markdown = null,
        [Description("With the rest as for query.")] string? table = null,
        Dictionary<string, JsonElement>? where = null,
        string[]? columns = null,
        string? orderBy = null,
        int limit = 50,
        CancellationToken cancellationToken = default)
    {
        if (markdown?.Length > LongestMarkdown || (table is null && string.IsNullOrWhiteSpace(markdown)))
        {
            throw new LatticeException($"Give `table`, or `markdown` of 1 to {LongestMarkdown} characters.");
        }

        var (rows, note) = table is null ? ([], null) : await QueryAsync(
            new()
            {
                ["table"] = table,
                ["where"] = where,
                ["columns"] = columns,
                ["orderBy"] = orderBy,
                ["limit"] = limit,
            },
            cancellationToken);
        var url = await workspace.Board.Address.Task.WaitAsync(cancellationToken)
            ?? throw new LatticeException("The dashboard could not start. Put it in your reply instead.");
        var heading = Markdown.Truncate(title ?? table ?? "A note", LongestTitle, "…");
        workspace.Board.Show(new Showing($"{Guid.NewGuid():N}", heading, markdown, table, rows, note is not null));

        var what = table is null ? "It is" : $"{rows.Count} rows are";
        var seen = workspace.Board.Visitors > 0 ? "" : " No page is open, so give the person that address.";
        return $"{what} on the dashboard at {url}.{seen}{(note is null ? "" : $" The query says: {note}")}";
    }

    [Description("Gives the rows that the person has ticked, and the text they highlighted, in what show put up.")]
    public async Task<string> SelectionAsync(
        [Description("Seconds to wait for a selection if there is none yet; at most 50.")] int wait = 0,
        CancellationToken cancellationToken = default)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(TimeSpan.FromSeconds(Math.Clamp(wait, 0, LongestWait)));
        while (true)
        {
            var next = workspace.Changed.Next;
            var showing = workspace.Board.Current ?? throw new LatticeException("Nothing is shown. Call show first.");
            if (showing.HasSelection || showing.IsClosed || patience.IsCancellationRequested)
            {
                return Describe(showing);
            }

            await next.WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static string Describe(Showing showing) => Row.From(new
    {
        title = showing.Title,
        table = showing.Table,
        text = showing.SelectedText,
        rows = showing.SelectedRows.Select(i => showing.Rows[i]).ToList(),
        note = showing.HasSelection ? null
            : showing.IsClosed ? "The person closed it and selected nothing."
            : "Nothing is selected yet. Ask the person, or call again with `wait`.",
    }).ToString();

    private static Row RowOf(JsonElement row) => Row.From(row.EnumerateObject().ToDictionary(
        cell => cell.Name,
        cell => cell.Value.ValueKind switch
        {
            JsonValueKind.Number => cell.Value.TryGetInt64(out var whole) ? whole : (object)cell.Value.GetDouble(),
            _ => cell.Value.GetString(),
        }));

    private async Task<(List<Row> Rows, string? Note)> QueryAsync(
        AIFunctionArguments arguments, CancellationToken cancellationToken)
    {
        var answer = await query.InvokeAsync(arguments, cancellationToken);
        if (answer is ErrorContent error)
        {
            throw new LatticeException(error.Message);
        }

        var json = JsonElement.Parse((string)answer!);
        return (
            [.. json.GetProperty("rows").EnumerateArray().Select(RowOf)],
            json.TryGetProperty("note", out var note) ? note.GetString() : null);
    }
}
