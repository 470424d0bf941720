using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace LatticeSql.Import.Reading;

/// <summary>One sheet of a workbook. A formula gives the value that was last saved for it.</summary>
internal sealed class SheetFile : GridFile
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly string _sheet;

    public SheetFile(Input input)
        : base(input)
    {
        var sheets = SheetsOf(input, withHidden: input.Options.Sheet is not null);
        var chosen = input.Options.Sheet is { } name
            ? sheets.Find(sheet => sheet == name) ?? sheets.Find(sheet => Names.Fold(sheet) == Names.Fold(name))
            : sheets is [var only] ? only : sheets.Find(sheet => Names.Fold(sheet) == Names.Fold(input.Table));
        _sheet = chosen ?? throw input.Error(sheets.Count == 0
            ? "No sheet has any rows. Check the file."
            : $"Choose a sheet with --sheet: {string.Join(", ", sheets.Select(Names.Quote))}.");
    }

    public override string Dialect => $"Workbook, sheet {Names.Quote(_sheet)}, {HeaderInWords}";

    protected override string Unit => $"sheet {Names.Quote(_sheet)} row";

    protected override bool CountsCells => false;

    /// <summary>The sheets that have anything in them.</summary>
    public static List<string> SheetsOf(Input input, bool withHidden) => Guard(input, () =>
    {
        RefuseIfTooLarge(input);
        using var book = OpenBook(input);
        List<string> sheets = [];
        do
        {
            var hasValue = false;
            while (!hasValue && (withHidden || book.VisibleState == "visible") && book.Read())
            {
                hasValue = Enumerable.Range(0, book.FieldCount).Any(column => !book.IsDBNull(column));
            }

            sheets.AddRange(hasValue ? [book.Name] : []);
        }
        while (book.NextResult());
        return sheets;
    });

    protected override IEnumerable<Record> Rows()
    {
        using var book = Guard(Input, () => OpenBook(Input));
        while (book.Name != _sheet && Guard(Input, book.NextResult))
        {
        }

        for (var row = 1; Guard(Input, book.Read); row++)
        {
            yield return new Record(row, [.. Enumerable.Range(0, book.FieldCount).Select(at => CellOf(book, at))]);
        }
    }

    private static IExcelDataReader OpenBook(Input input)
    {
        // The library asks for Windows-1252 even where it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return ExcelReaderFactory.CreateReader(input.Open());
    }

    // .NET unpacks no more of an entry than its header declares.
    private static void RefuseIfTooLarge(Input input)
    {
        using var file = input.Open();
        if (file.ReadByte() == 'P')
        {
            using var zip = new ZipArchive(file);
            var limit = input.Limits.WorkbookMegabytes;
            if (zip.Entries.Sum(entry => (double)entry.Length) > limit * 1024.0 * 1024)
            {
                throw input.Error(
                    $"Unpacked, it is larger than the limit of {limit} MiB (limits.workbookMegabytes). Save its " +
                    "sheets as CSV, or raise the limit.");
            }
        }
    }

    private static T Guard<T>(Input input, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is ExcelReaderException or InvalidDataException or XmlException
            or FormatException or ArgumentException or IndexOutOfRangeException or NotSupportedException)
        {
            throw input.Error("It is no workbook, is damaged, or has a password. Save it again as xlsx or CSV.", error);
        }
    }

    private static Cell CellOf(IExcelDataReader book, int column) => book.GetValue(column) switch
    {
        null => new(null),
        string text => new(text),
        bool flag => new(flag ? "true" : "false"),
        DateTime time => new(Iso(time)),
        TimeSpan span => new((span < TimeSpan.Zero ? "-" : "") + Hours(span.Duration()), CellKind.Text),

        // A format of 00000 is how a sheet shows a postcode that it keeps as a number.
        double number when book.GetNumberFormatString(column) is ['0', '0', ..] format && format.All(c => c == '0')
            && double.IsInteger(number) => new(number.ToString(format, Invariant)),

        // A sheet shows fifteen digits. The rest is what arithmetic left, as in 0.30000000000000004.
        double number => new(number.ToString(double.IsInteger(number) ? "R" : "G15", Invariant), CellKind.Number),
        var other => new(Convert.ToString(other, Invariant)),
    };

    private static string Hours(TimeSpan span) =>
        $"{(long)span.TotalHours:00}{new DateTime(span.Ticks).ToString(":mm:ss.FFF", Invariant)}";

    private static string Iso(DateTime time) => time.ToString(
        time.Year < 1900 ? "HH:mm:ss" : time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFF",
        Invariant);
}
