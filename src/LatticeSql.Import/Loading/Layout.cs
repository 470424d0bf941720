using LatticeSql.Import.Reading;
using LatticeSql.Import.Values;

namespace LatticeSql.Import.Loading;

/// <summary>
/// A file's columns, matched to a table and typed. Only the whole file can settle that, since the value that makes a
/// column text may be its last.
/// </summary>
internal sealed class Layout
{
    private readonly RecordFile _source;
    private readonly TableDescription? _table;
    private readonly string[] _nulls;
    private readonly List<ColumnSurvey> _surveys = [];
    private Record _last;

    private Layout(RecordFile source, TableDescription? table) =>
        (_source, _table, _nulls) = (source, table, [.. source.Input.Options.Nulls]);

    public List<ColumnReader> Columns { get; private set; } = [];

    public List<string> Notes { get; private set; } = [];

    /// <summary>Whether it rests on the start of the file.</summary>
    public bool IsGuess { get; private set; }

    public long Records { get; private set; }

    public long ExpectedRecords => IsGuess ? _source.EstimatedRecords ?? Records : Records;

    private ImportOptions Options => _source.Input.Options;

    /// <param name="source">The file.</param>
    /// <param name="table">The table, or null if it is yet to be made.</param>
    /// <param name="sample">If given, only so many records are read, and the layout is a guess.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static Layout Survey(
        RecordFile source, TableDescription? table, int? sample, CancellationToken cancellationToken)
    {
        var layout = new Layout(source, table);
        foreach (var record in sample is null ? source.Read() : source.Read().Take(sample.Value))
        {
            cancellationToken.ThrowIfCancellationRequested();
            layout.Observe(record);
        }

        layout.IsGuess = layout.Records == sample;
        layout.Columns = layout.Choose();
        return layout;
    }

    /// <summary>The file's records. While the layout is a guess, reading them also tests it.</summary>
    /// <exception cref="LatticeException">At their end, if the whole file gives another layout.</exception>
    public IEnumerable<Record> Read()
    {
        var seen = 0L;
        foreach (var record in _source.Read())
        {
            if (++seen > Records && IsGuess)
            {
                Observe(record);
            }

            yield return record;
        }

        if (seen != Records || (IsGuess && !Choose().SequenceEqual(Columns)))
        {
            throw _source.Input.Error("It changed while it was being read. Try again once it has been saved.");
        }
    }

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
        var flagged = Options.Types.Where(type => Names.Among([type.Key], name))
            .Select(type => (ColumnType?)type.Value);
        var given = flagged.FirstOrDefault() ?? existing?.Type;
        var reader = new ColumnReader(position, existing?.Name ?? name, given ?? ColumnType.Text);
        return (reader with { IsSecret = existing?.IsSecret == true }, given is not null);
    }

    private void Observe(Record record)
    {
        Widen();
        for (var i = 0; i < record.Cells.Length && i < _surveys.Count; i++)
        {
            if (!IsNull(record.Cells[i]))
            {
                _surveys[i].Add(record.Cells[i], record.Place);
            }
        }

        (_last, Records) = (record, Records + 1);
    }

    private void Widen()
    {
        while (_surveys.Count < _source.Headers.Count)
        {
            _surveys.Add(new ColumnSurvey(isAskedFor: Declared(_surveys.Count).Column.Type != ColumnType.Text));
        }
    }

    private List<ColumnReader> Choose()
    {
        Widen();
        RefuseUnknown([.. Options.Types.Keys, .. Options.Skip]);
        var proven = _surveys.Where(survey => survey.Possible != Readings.None)
            .Aggregate(Readings.None, (all, survey) => all | survey.Proven);
        var chooser = new TypeChooser(_source, proven);
        List<ColumnReader> columns = [];
        foreach (var (position, survey) in _surveys.Index())
        {
            var isUsed = _source.Headers[position].Length > 0 || survey.Values > 0;
            if (isUsed && !Names.Among(Options.Skip, NameOf(position)))
            {
                var (column, isGiven) = Declared(position);
                columns.Add(chooser.Choose(column, isGiven, survey));
            }
        }

        Notes = chooser.Notes;
        if (Records > 1 && _last[0].Text?.Trim().TrimEnd(':').ToLowerInvariant() is "total" or "sum" or "grand total")
        {
            Notes.Add($"The totals on {_source.Where(_last.Place)} were imported as a record.");
        }

        return columns;
    }

    private void RefuseUnknown(List<string> names)
    {
        var known = Enumerable.Range(0, _source.Headers.Count).Select(NameOf).ToList();
        if (names.Find(name => !Names.Among(known, name)) is { } unknown)
        {
            throw NoColumn(unknown);
        }
    }

    private LatticeException NoColumn(string name) => _source.Input.Error(
        $"It has no column {Names.Quote(name)}. It has {string.Join(", ", _source.Headers.Select(Names.Quote))}.");
}
