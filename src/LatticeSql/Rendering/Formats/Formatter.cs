using LatticeSql.Rendering.Text;

namespace LatticeSql.Rendering.Formats;

/// <summary>The rows of one file, or some of them if its formatter takes them in pieces.</summary>
/// <param name="Rows">The rows to show.</param>
/// <param name="Total">How many there are before <c>maxRows</c> cuts them. Only the last piece knows.</param>
/// <param name="Entity">The row whose folder has the file, if any.</param>
/// <param name="GeneratedAt">The time for frontmatter.</param>
internal sealed record Page(IReadOnlyList<Row> Rows, long Total, Row? Entity, string GeneratedAt)
{
    /// <summary>What the application says that its agent is working on.</summary>
    public string Task { get; init; } = "";

    /// <summary>How many rows came in earlier pieces.</summary>
    public long Offset { get; init; }

    public bool IsFirst { get; init; } = true;

    public bool IsLast { get; init; } = true;

    /// <summary>Whether it is for a context pack, which has its own limit and no use for a file's header.</summary>
    public bool IsExcerpt { get; init; }

    /// <summary>The same file with these as all of its rows.</summary>
    public Page Of(IReadOnlyList<Row> rows) => this with { Rows = rows, Total = rows.Count };
}

/// <summary>A template that is ready to write files.</summary>
internal abstract class Formatter
{
    /// <summary>Whether it can be given a long list in pieces, so that the rows need not all be in memory.</summary>
    public virtual bool TakesPieces => false;

    /// <summary>Whether a line of Markdown may follow its text, to say that rows were left out.</summary>
    public virtual bool AllowsFooter => true;

    public abstract void Write(TextBuffer text, Page page);
}

internal sealed class CallbackFormatter(Func<IReadOnlyList<Row>, string> render) : Formatter
{
    public override void Write(TextBuffer text, Page page) => text.Append(render(page.Rows));
}
