using LatticeSql.Import.Reading;
using LatticeSql.Import.Values;

namespace LatticeSql.Import.Loading;

/// <summary>One file into one table: survey it, and load it in one transaction.</summary>
internal sealed class FileImport
{
    private const int RowsBetweenReports = 4096;
    private const int LargeBytes = 1 << 20;
    private const int SampledRecords = 10_000;

    private readonly Lattice _db;
    private readonly RecordFile _source;
    private readonly string _name;
    private readonly TableDescription? _table;
    private readonly CancellationToken _cancellationToken;

    /// <summary>The record that the database is at, or 0 while the next is being read.</summary>
    private long _writing;

    private FileImport(
        Lattice db, RecordFile source, string name, TableDescription? table, int? sample, CancellationToken stop)
    {
        (_db, _source, _name, _table, _cancellationToken) = (db, source, table?.Name ?? name, table, stop);
        Layout = Layout.Survey(source, table, sample, stop);
    }

    public Layout Layout { get; }

    public string Table => _name;

    public IEnumerable<string> Notes => _source.Notes.Union(Layout.Notes);

    private ImportOptions Options => _source.Input.Options;

    public static async Task<FileImport> SurveyAsync(
        Lattice db, Input input, string table, CancellationToken cancellationToken)
    {
        var existing = await db.Table(table).DescribeAsync(cancellationToken);
        var known = existing?.Columns.Select(column => column.Name) ?? [];
        input = input with { Table = table, KnownColumns = [.. known, .. input.Options.Key] };
        return await Task.Run(
            () => new FileImport(db, RecordFile.Open(input), table, existing, null, cancellationToken),
            cancellationToken);
    }

    /// <summary>
    /// Loads a large file by the types of its first records, which saves reading it twice. If the rest belies them, or
    /// anything else goes wrong, all of it is undone.
    /// </summary>
    /// <returns>Null if the file has to be surveyed first, which also tells whether a failure was real.</returns>
    public static async Task<ImportResult?> TryInOnePassAsync(
        Lattice db, Input input, string table, CancellationToken cancellationToken)
    {
        if (new FileInfo(input.Path).Length < LargeBytes || Formats.Of(input) != ImportFormat.Csv)
        {
            return null;
        }

        var existing = await db.Table(table).DescribeAsync(cancellationToken);
        try
        {
            return await Task.Run(
                () => new FileImport(db, new CsvFile(input), table, existing, SampledRecords, cancellationToken)
                    .LoadAsync(input.Options.Key),
                cancellationToken);
        }
        catch (LatticeException error) when (!error.IsTransient)
        {
            return null;
        }
    }

    public IEnumerable<PlacedRow> Rows(IReadOnlyList<string> key) =>
        new RowMaker(_source, Layout, [.. key.Select(Layout.Column)]).Read();

    public async Task<ImportResult> LoadAsync(IReadOnlyList<string> key)
    {
        List<string> keyNames = Layout.Columns.Count == 0 ? [] : [.. key.Select(name => Layout.Column(name).Name)];
        var missing = MissingColumns(keyNames);
        var counts = new LoadCounts(0, 0, 0);
        try
        {
            if (Options.DryRun)
            {
                _ = Reported(keyNames).LongCount();
            }
            else
            {
                counts = await _db.TransactionAsync(WriteAsync, _cancellationToken);
            }
        }
        catch (LatticeException error) when (_writing > 0 && !error.IsTransient)
        {
            throw _source.Error(_writing, $"{error.Message} Nothing was imported.", error);
        }

        return new ImportResult(_name, _source.Dialect)
        {
            IsNewTable = _table is null,
            Records = Layout.Records,
            Counts = counts,
            Columns = Layout.Columns.ConvertAll(
                column => new ImportedColumn(_source.Headers[column.Position], column.Name, column.Type)),
            Notes = [.. Notes],
        };

        async Task<LoadCounts> WriteAsync()
        {
            await _db.Table(_name).EnsureAsync(missing, _cancellationToken);
            return await _db.Table(_name).LoadAsync(Reported(keyNames), keyNames, _cancellationToken);
        }
    }

    private static string Declaration(ColumnReader column) => Names.Sql(column.Name) + column.Type switch
    {
        ColumnType.WholeNumber => " INTEGER",
        ColumnType.Real => " REAL",
        ColumnType.Flag => " BOOLEAN",
        ColumnType.Date => " DATE",
        ColumnType.DateTime => " DATETIME",
        ColumnType.Blob => " BLOB",
        _ => " TEXT",
    };

    private List<string> MissingColumns(List<string> key)
    {
        if (_table is null)
        {
            var constraint = key.Count == 0 ? "" : $", PRIMARY KEY ({string.Join(", ", key.Select(Names.Sql))})";
            var columns = string.Join(", ", Layout.Columns.Select(Declaration));
            return Layout.Columns.Count == 0
                ? throw _source.Input.Error("It has no columns, so no table can be made from it. Check the file.")
                : [columns + constraint];
        }

        var known = _table.Columns.Select(column => column.Name).ToList();
        var missing = Layout.Columns.FindAll(column => !known.Contains(column.Name));
        return missing is [var first, ..] && !Options.AddColumns
            ? throw _source.Input.Error(
                $"Table '{_name}' has no column {Names.Quote(first.Name)}; it has {string.Join(", ", known)}. " +
                "Rename the column, leave it out with --skip, or pass --add-columns.")
            : missing.ConvertAll(Declaration);
    }

    private IEnumerable<Row> Reported(List<string> key)
    {
        var (done, total) = (0L, (int)Math.Min(Layout.ExpectedRecords, int.MaxValue));
        foreach (var (place, _, row) in ReadAhead.Of(Rows(key), row => row.Size, _cancellationToken))
        {
            _writing = place;
            yield return row;
            _writing = 0;
            if (++done % RowsBetweenReports == 0 && done < total)
            {
                Options.Progress?.Report(new TableProgress(_name, (int)done, total));
            }
        }

        Options.Progress?.Report(new TableProgress(_name, total, total));
    }
}
