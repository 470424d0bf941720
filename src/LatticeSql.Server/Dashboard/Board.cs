namespace LatticeSql.Server.Dashboard;

/// <summary>What an agent has put before the person, and what the person has selected of it.</summary>
/// <param name="Id">Tells it from what was shown before.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Markdown">Its text, or null.</param>
/// <param name="Table">The table of its rows, or null.</param>
/// <param name="Rows">The rows as the agent's query gave them.</param>
/// <param name="HasMore">Whether the query left rows out.</param>
internal sealed record Showing(
    string Id, string Title, string? Markdown, string? Table, IReadOnlyList<Row> Rows, bool HasMore)
{
    public IReadOnlyList<int> SelectedRows { get; init; } = [];

    public string SelectedText { get; init; } = "";

    /// <summary>Whether the person has put it away. The selection stays.</summary>
    public bool IsClosed { get; init; }

    public bool HasSelection => SelectedRows.Count > 0 || SelectedText.Length > 0;
}

/// <summary>The place on every open page where an agent can show one thing. It lasts as long as the server.</summary>
internal sealed class Board(Pulse changed)
{
    public const string Path = "/board";

    private const int LongestSelection = 4000;

    private readonly Lock _gate = new();
    private int _visitors;

    /// <summary>Where the dashboard is, once it is up; null if it could not start.</summary>
    public TaskCompletionSource<Uri?> Address { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Showing? Current { get; private set; }

    /// <summary>How many pages are open.</summary>
    public int Visitors => _visitors;

    public IDisposable Visit()
    {
        Interlocked.Increment(ref _visitors);
        return new Visitor(this);
    }

    public void Show(Showing showing)
    {
        lock (_gate)
        {
            Current = showing;
        }

        changed.Beat();
    }

    public Task<PageOutcome> PostAsync(PageRequest form)
    {
        lock (_gate)
        {
            var showing = Current is { } current && current.Id == form["id"]
                ? current
                : throw new LatticeException("The agent has shown something else since. Select again.");
            Current = form["do"] switch
            {
                "close" => showing with { IsClosed = true },
                "clear" => showing with { SelectedRows = [], SelectedText = "" },
                _ => showing with
                {
                    SelectedRows =
                        [.. Enumerable.Range(0, showing.Rows.Count).Where(i => form.All("row").Contains($"{i}"))],
                    SelectedText = Markdown.Truncate(form["text"].ReplaceLineEndings("\n"), LongestSelection, "…"),
                },
            };
        }

        return Task.FromResult(new PageOutcome(""));
    }

    private sealed class Visitor(Board board) : IDisposable
    {
        public void Dispose() => Interlocked.Decrement(ref board._visitors);
    }
}
