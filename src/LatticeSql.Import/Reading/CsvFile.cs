using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace LatticeSql.Import.Reading;

/// <summary>CSV and TSV.</summary>
internal sealed class CsvFile : GridFile
{
    private const int SampledCharacters = 64 * 1024;
    private const int SampledRows = 50;

    /// <summary>Of two that fit as well, the earlier wins: it is the less likely to be part of a value.</summary>
    private static readonly string[] Delimiters = ["\t", ";", ",", "|"];

    private readonly Encoding _encoding;
    private readonly string _delimiter;
    private readonly bool _hasSepLine;
    private readonly bool _hasCarriageReturns;
    private readonly bool _isPadded;

    public CsvFile(Input input)
        : base(input)
    {
        _encoding = Encodings.Of(input, Notes);
        using var reader = new StreamReader(input.Open(), Encodings.Lenient(_encoding));
        var buffer = new char[SampledCharacters];
        var sample = new string(buffer, 0, reader.ReadBlock(buffer));
        var firstLine = sample.Split('\r', '\n')[0];
        _hasCarriageReturns = sample.AsSpan(firstLine.Length) is ['\r', ..];
        var lines = sample.AsSpan().Count(_hasCarriageReturns ? '\r' : '\n');
        EstimatedRecords = lines * new FileInfo(input.Path).Length / Math.Max(1, Encoding.UTF8.GetByteCount(sample));
        _hasSepLine = firstLine.Trim('"').ToLowerInvariant() is ['s', 'e', 'p', '=', _];
        _delimiter = input.Options.Delimiter ?? (_hasSepLine ? firstLine.Trim('"')[^1..] : Sniff(sample));
        var rows = Split(sample, _delimiter).Select(row => row.Values).Where(row => row.Length > 1).ToList();
        _isPadded = _delimiter != "\t" && rows.Count > 0
            && rows[0].Skip(1).All(value => value.StartsWith(' '))
            && rows.TrueForAll(row => row[1].StartsWith(' ') || row[1].Length == 0);
    }

    public override string Dialect =>
        $"CSV, {_encoding.WebName}, separated by {(_delimiter == "\t" ? "tabs" : $"'{_delimiter}'")}, {HeaderInWords}";

    // A program that writes decimal commas does not separate by commas, if it can help it.
    public override char? DecimalSign => _delimiter == "," ? '.' : null;

    public override bool SuggestsDecimalComma => _delimiter == ";";

    public override long? EstimatedRecords { get; }

    protected override bool CountsCells => true;

    protected override IEnumerable<Record> Rows()
    {
        var line = 1L;
        using var file = new RecordGuard(Input, () => TooLarge(line));
        using var parser = new CsvParser(
            new StreamReader(file, _encoding, detectEncodingFromByteOrderMarks: false, SampledCharacters),
            Configuration(_delimiter, bad => RefuseIfQuoted(bad.Field, line)));
        while (Next(parser, line) is { } cells)
        {
            if (line > 1 || !_hasSepLine)
            {
                yield return new Record(line, cells);
            }

            line = parser.RawRow + 1;
            file.EndRecord();
        }
    }

    private CsvConfiguration Configuration(string delimiter, BadDataFound? onBadData) =>
        new(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            HasHeaderRecord = false,
            IgnoreBlankLines = false,
            Mode = Input.Options.IgnoreQuotes ? CsvMode.NoEscape : CsvMode.RFC4180,
            TrimOptions = _isPadded ? TrimOptions.Trim : TrimOptions.None,
            BadDataFound = onBadData,
            ExceptionMessagesContainRawData = false,
            BufferSize = SampledCharacters,
        };

    // A quotation mark inside a value, as in 5" disk, is only text.
    private void RefuseIfQuoted(string raw, long line)
    {
        if (raw.StartsWith('"'))
        {
            throw Error(
                line,
                "A value starts with a quotation mark, but does not end with one. Close it, double the marks inside " +
                "it, or pass --no-quotes if they are only text.");
        }
    }

    private Cell[]? Next(CsvParser parser, long line)
    {
        try
        {
            if (!parser.Read())
            {
                return null;
            }

            var cells = new Cell[parser.Count];
            for (var i = 0; i < cells.Length; i++)
            {
                // Whatever converted the file's line ends has converted those in its cells too.
                var text = parser[i];
                cells[i] = new Cell(
                    _hasCarriageReturns && text.Contains('\r') ? text.Replace("\r\n", "\n").Replace('\r', '\n') : text);
            }

            return cells;
        }
        catch (DecoderFallbackException)
        {
            throw Error(line, $"From here on, the text is not valid {_encoding.WebName}. Name its --encoding.");
        }
    }

    private IEnumerable<(string[] Values, bool CutsQuotes)> Split(string sample, string delimiter)
    {
        var badValues = 0;
        using var parser = new CsvParser(new StringReader(sample), Configuration(delimiter, _ => badValues++));
        for (var rows = 0; rows < SampledRows && parser.Read(); rows++)
        {
            var (before, values) = (badValues, parser.Record!);
            if (values.Any(value => value.Length > 0))
            {
                yield return (values, badValues > before);
            }
        }
    }

    /// <summary>The separator that gives the most rows one same width above 1, and cuts no quotation.</summary>
    private string Sniff(string sample)
    {
        var fits = Delimiters.Select(delimiter =>
        {
            var rows = Split(sample, delimiter).ToList();
            var widths = rows.ConvertAll(row => row.Values.Length);
            var agreeing = widths.Where(width => width > 1).CountBy(width => width).Select(same => same.Value);
            var share = agreeing.DefaultIfEmpty().Max() / Math.Max(1.0, widths.Count);
            return (Delimiter: delimiter, Share: share, Tidiness: -rows.Count(row => row.CutsQuotes));
        }).ToList();
        var usual = Path.GetExtension(Input.Path).ToLowerInvariant() is ".tsv" or ".tab" ? "\t" : ",";
        return fits.MaxBy(fit => (fit.Share, fit.Tidiness)) is { Share: >= 0.3 } best ? best.Delimiter : usual;
    }
}
