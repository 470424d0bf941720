using LatticeSql.Rendering.Formats;
using LatticeSql.Rendering.Plans;
using LatticeSql.Rendering.Sources;
using LatticeSql.Rendering.Text;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Reports;

/// <summary>Builds a report from one snapshot, through the same concealment and templates as a file.</summary>
internal sealed class Reporter(Lattice lattice, Store store, CancellationToken cancellationToken)
{
    private static readonly string[] LabelColumns = ["summary", "name", "title"];

    public Task<Report> BuildAsync(ReportDefinition report)
    {
        var since = Window.Start(report.Since, store.Definitions.Options.Clock.GetUtcNow())
            ?? throw new LatticeException($"A report cannot start at '{report.Since}'. {Window.Rule}");
        return store.Transactions.ReadAsync(
            async session =>
            {
                var snapshot = new Snapshot(lattice, store, session, cancellationToken);
                List<SectionResult> sections = [];
                foreach (var section in report.Sections)
                {
                    sections.Add(await Binding.AtAsync(
                        section.Origin, $"the section '{section.Name}'", () => BuildAsync(snapshot, section, since)));
                }

                return new Report(since, sections, report.EmptyMessage);
            },
            cancellationToken);
    }

    private static string List(IReadOnlyList<Row> rows) => string.Join('\n', rows.Select(row => new TextBuffer()
        .Append("- ")
        .AppendValue(
            ValueText.Of(LabelColumns.Select(row.Find).FirstOrDefault(label => label is not null) ?? row.ToString()),
            TextBuffer.ItemIndent)));

    private static string Counts(IReadOnlyList<Row> rows, string column) => string.Join('\n', rows
        .CountBy(row => row.Find(column) is { } value ? ValueText.Of(value).Split('.')[0] : "other")
        .Select(group => new TextBuffer().AppendOneLine(group.Key).Append($": {group.Value}")));

    private static string Shown(TableModel table, string column) => table.IsSecret(table.Column(column).Name)
        ? throw new LatticeException($"'{table.Name}.{column}' is hidden or encrypted. Choose another column.")
        : table.Column(column).Name;

    private static Template TemplateOf(ReportSection section, TableModel table)
    {
        if (section is { Custom: null, Format: ReportFormat.Counts })
        {
            var column = Shown(table, section.GroupBy ?? throw new LatticeException("Counts need a groupBy column."));
            return Template.From(rows => Counts(rows, column));
        }

        return section.Custom ?? Template.From(rows =>
            section.Format == ReportFormat.List ? List(rows) : $"Count: {rows.Count}\n{List(rows)}");
    }

    private async Task<SectionResult> BuildAsync(Snapshot snapshot, ReportSection section, DateTimeOffset since)
    {
        var (binding, inputs) = (new Binding(store, cancellationToken), new Inputs());
        var table = await binding.TableAsync(section.Table);
        var presenter = await new TemplateBinder(binding, inputs, null).BindAsync(
            new BoundFeed(new SelfFeed(), new Route(table, null)), new(section.Name, TemplateOf(section, table)));
        var time = section.TimeColumn is not null || table.Has("timestamp")
            ? Shown(table, section.TimeColumn ?? "timestamp")
            : null;
        var (stored, untimed) = await ReadAsync(snapshot, table, section.Query, time, since);
        var rows = (await presenter.ShowAsync(snapshot, [new RowSet(stored)]))[0].Rows;
        var text = new TextBuffer();
        presenter.Write(text, new Page(rows, rows.Count, null, snapshot.GeneratedAt.Text) { IsExcerpt = true });
        var note = time is null
            ? $"Not windowed: '{table.Name}' has no column 'timestamp', so all rows count. Name one in timeColumn."
            : untimed > 0 ? $"Rows left out as their '{time}' is no ISO 8601 or Unix time: {untimed}." : null;
        return new SectionResult(section.Name, rows, text.ToString(), note);
    }

    /// <returns>The rows in the window, and how many had a value that is no time.</returns>
    private async Task<(List<Row> Rows, int Untimed)> ReadAsync(
        Snapshot snapshot, TableModel table, Query query, string? time, DateTimeOffset since)
    {
        var (rows, untimed, most) = (new List<Row>(), 0, (query.Limit ?? int.MaxValue) + (long)query.Offset);
        using var cursor = await snapshot.OpenAsync(table, query.Over(Query.All.Live()));
        while (rows.Count < most && await cursor.ReadAsync(Snapshot.ReadAtOnce, cancellationToken) is [_, ..] batch)
        {
            foreach (var row in batch)
            {
                var moment = time is null ? since : Window.MomentOf(row.Find(time));
                untimed += moment is null ? 1 : 0;
                rows.AddRange(moment >= since ? [row] : []);
            }
        }

        return ([.. rows.Skip(query.Offset).Take(query.Limit ?? int.MaxValue)], untimed);
    }
}
