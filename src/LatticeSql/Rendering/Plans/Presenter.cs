using System.Globalization;
using LatticeSql.Rendering.Formats;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Text;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Plans;

/// <summary>
/// Takes one file's stored rows the rest of the way: relations, concealment, callbacks, the cut, text.
/// </summary>
internal sealed class Presenter(
    BoundFeed source, Formatter formatter, IReadOnlyList<ParentLookup> parents, bool decrypt)
{
    /// <summary>What chooses, orders and enriches the rows, before the budget.</summary>
    public required IReadOnlyList<Func<Page, IEnumerable<Row>>> Steps { get; init; }

    public required TokenBudget? Budget { get; init; }

    public required Func<IReadOnlyList<Row>, IEnumerable<Row>>? BeforeRender { get; init; }

    public required int? MaxRows { get; init; }

    /// <summary>The table that its rows come from, if that is known.</summary>
    public TableModel? Table => source.Route?.Table;

    /// <summary>How many rows it needs to see.</summary>
    public int Keep => NeedsAllRows ? int.MaxValue : MaxRows ?? int.MaxValue;

    public bool TakesPieces => formatter.TakesPieces && !NeedsAllRows;

    private bool NeedsAllRows => Steps.Count > 0 || Budget is not null || BeforeRender is not null;

    /// <summary>The rows of each set as a file may show them, with the values of the relations that it names.</summary>
    public async ValueTask<List<RowSet>> ShowAsync(Snapshot snapshot, List<RowSet> sets)
    {
        List<Func<Row, Row>> attachers = [];
        foreach (var parent in parents)
        {
            attachers.Add(await parent.LoadAsync(snapshot, sets.SelectMany(set => set.Rows), decrypt));
        }

        return sets.ConvertAll(set => new RowSet(set.Rows.ConvertAll(Show), set.Total));

        Row Show(Row row)
        {
            foreach (var attach in attachers)
            {
                row = attach(row);
            }

            return source.Show(snapshot.Curtain, row, decrypt);
        }
    }

    public void Write(TextBuffer text, Page page)
    {
        foreach (var step in Steps)
        {
            page = page.Of([.. step(page)]);
        }

        if (Budget is null)
        {
            Format(text, page);
        }
        else
        {
            Budget.Write(text, page.Rows, (trial, rows) => Format(trial, page.Of(rows)));
        }
    }

    private void Format(TextBuffer text, Page page)
    {
        page = BeforeRender is null ? page : page.Of([.. BeforeRender(page.Rows)]);
        if (page.Rows.Count > MaxRows && !page.IsExcerpt)
        {
            page = page with { Rows = [.. page.Rows.Take(MaxRows.Value)] };
        }

        formatter.Write(text, page);
        var shown = page.Offset + page.Rows.Count;
        if (page.IsLast && shown < page.Total && formatter.AllowsFooter)
        {
            text.Append(text.Bytes is [.., (byte)'\n'] ? "\n" : "\n\n")
                .Append(string.Create(CultureInfo.InvariantCulture, $"*Showing {shown} of {page.Total} rows.*"));
        }
    }
}

/// <summary>Adds columns of a row's parent to it, under names such as <c>assignee.name</c>.</summary>
internal sealed class ParentLookup(Tie ownEnd, Tie parentEnd, string[] names, string[] columns)
{
    private static readonly Query First = Query.All.Take(1);

    /// <summary>Reads the parents of some rows with one query.</summary>
    /// <returns>The function that adds its parent's values to one of those rows.</returns>
    public async ValueTask<Func<Row, Row>> LoadAsync(Snapshot snapshot, IEnumerable<Row> rows, bool decrypt)
    {
        var sets = await snapshot.TiedToAsync(parentEnd, rows.Select(ownEnd.KeyOf), First);
        RowShape? narrow = null, wide = null;
        return row =>
        {
            if (row.Shape != narrow)
            {
                (narrow, wide) = (row.Shape, new RowShape([.. row.Shape.Names, .. names]));
            }

            var parent = sets[ownEnd.KeyOf(row)].Rows is [var stored]
                ? snapshot.Curtain.Show(parentEnd.Table, stored, decrypt)
                : Row.Empty;
            return new Row(wide!, [.. row.Cells, .. columns.Select(parent.Find)]);
        };
    }
}
