using LatticeSql.Import.Reading;
using LatticeSql.Import.Values;

namespace LatticeSql.Import.Loading;

/// <summary>
/// A file's columns, matched to a table and typed. It takes a reading of the whole file, since the value that makes a
/// column text may be its last.
/// </summary>
internal sealed class Layout
{
    private readonly RecordFile _source;
    private readonly TableDescription? _table;
    private readonly string[] _nulls;

    private Layout(RecordFile source, TableDescription? table) =>
        (_source, _table, _nulls) = (source, table, [.. source.Input.Options.Nulls]);

    public List<ColumnReader> Columns { get; } = [];

    public long Records { get; private set; }

    private ImportOptions Options => _source.Input.Options;

    /// <param name="source">The file.</param>
    /// <param name="table">The table, or null if it is yet to be made.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static Layout Survey(RecordFile source, TableDescription? table, CancellationToken cancellationToken)
    {
        var layout = new Layout(source, table);
        var surveys = layout.SurveyValues(cancellationToken);
        layout.RefuseUnknown([.. layout.Options.Types.Keys, .. layout.Options.Skip]);
        var proven = surveys.Where(survey => survey.Possible != Readings.None)
            .Aggregate(Readings.None, (all, survey) => all | survey.Proven);
        var chooser = new TypeChooser(source, proven);
        foreach (var (position, survey) in surveys.Index())
        {
            var header = source.Headers[position];
            if ((header.Length > 0 || survey.Values > 0) && !Among(layout.Options.Skip, layout.NameOf(position)))
            {
                var (column, isGiven) = layout.Declared(position);
                layout.Columns.Add(chooser.Choose(column, isGiven, survey));
            }
        }

        return layout;
    }

    public static bool Among(IEnumerable<string> names, string name) =>
        names.Any(other => Names.Fold(other) == Names.Fold(name));

    public ColumnReader Column(string name) =>
        Columns.Find(column => Names.Fold(column.Name) == Names.Fold(name)) ?? throw NoColumn(name);

    /// <summary>A cell's value, in its column's type.</summary>
    public object? Value(Record record, ColumnReader column)
    {
        var cell = record[column.Position];
        if (IsNull(cell) && !(cell is { Kind: CellKind.Text, IsBlank: true } && column.Type == ColumnType.Text))
        {
            return null;
        }

        return column.Read(cell) ?? throw _source.Error(
            record.Place,
            column.Position,
            $"{(column.IsSecret ? "The value" : Names.Quote(cell.Text!))} is not {column.Expected}. Correct it, " +
            "make the column text, or pass it to --null if it stands for no value.");
    }

    private bool IsNull(Cell cell) => cell.IsBlank || (_nulls.Length > 0 && _nulls.Contains(cell.Text!.Trim()));

    private string NameOf(int position) =>
        Names.Tidy(_source.Headers[position]) is { Length: > 0 } name ? name : $"column_{position + 1}";

    private (ColumnReader Column, bool IsGiven) Declared(int position)
    {
        var (name, columns) = (NameOf(position), _table?.Columns ?? []);
        var existing = columns.FirstOrDefault(column => column.Name == _source.Headers[position])
            ?? columns.FirstOrDefault(column => Names.Fold(column.Name) == Names.Fold(name));
        var flagged = Options.Types.Where(type => Among([type.Key], name)).Select(type => (ColumnType?)type.Value);
        var given = flagged.FirstOrDefault() ?? existing?.Type;
        var reader = new ColumnReader(position, existing?.Name ?? name, given ?? ColumnType.Text);
        return (reader with { IsSecret = existing?.IsSecret == true }, given is not null);
    }

    private List<ColumnSurvey> SurveyValues(CancellationToken cancellationToken)
    {
        List<ColumnSurvey> surveys = [];
        Record last = default;
        foreach (var record in _source.Read())
        {
            cancellationToken.ThrowIfCancellationRequested();
            Widen(record.Cells.Length);
            for (var i = 0; i < record.Cells.Length && i < surveys.Count; i++)
            {
                if (!IsNull(record.Cells[i]))
                {
                    surveys[i].Add(record.Cells[i], record.Place);
                }
            }

            (last, Records) = (record, Records + 1);
        }

        Widen(int.MaxValue);
        if (Records > 1 && last[0].Text?.Trim().TrimEnd(':').ToLowerInvariant() is "total" or "sum" or "grand total")
        {
            _source.Notes.Add($"The totals on {_source.Where(last.Place)} were imported as a record.");
        }

        return surveys;

        void Widen(int width)
        {
            while (surveys.Count < width && surveys.Count < _source.Headers.Count)
            {
                surveys.Add(new ColumnSurvey(isAskedFor: Declared(surveys.Count).Column.Type != ColumnType.Text));
            }
        }
    }

    private void RefuseUnknown(List<string> names)
    {
        var known = Enumerable.Range(0, _source.Headers.Count).Select(NameOf).ToList();
        if (names.Find(name => !Among(known, name)) is { } unknown)
        {
            throw NoColumn(unknown);
        }
    }

    private LatticeException NoColumn(string name) => _source.Input.Error(
        $"It has no column {Names.Quote(name)}. It has {string.Join(", ", _source.Headers.Select(Names.Quote))}.");
}
