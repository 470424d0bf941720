using System.Globalization;

namespace LatticeSql.Import.Reading;

/// <summary>Rows of cells, of which one near the top has the headers.</summary>
internal abstract class GridFile(Input input) : RecordFile(input)
{
    private const int SampledRows = 50;

    private long? _headerPlace;
    private int _named;

    /// <summary>The header's cells, with those at its end that are empty.</summary>
    private int _room;

    protected string HeaderInWords => _headerPlace > 0 ? $"headers on {Where(_headerPlace.Value)}" : "no headers";

    /// <summary>Whether a row with too few cells is a mistake, and not just one that ends in empty cells.</summary>
    protected abstract bool CountsCells { get; }

    public override IEnumerable<Record> Read()
    {
        _headerPlace ??= ReadHeaders();
        foreach (var row in Rows())
        {
            var width = Width(row);
            if (row.Place <= _headerPlace || width == 0)
            {
                continue;
            }

            if (CountsCells && !Input.Options.AllowRagged && (width > _room || row.Cells.Length < _named))
            {
                var count = width > _room ? width : row.Cells.Length;
                var column = width > _room ? $"{_room + 1}" : Names.Quote(Headers[count]);
                throw Error(
                    row.Place,
                    $"The row has {count} values for {_named} headers; see column {column}. Put quotes around " +
                    "a value that holds the separator, name another --header-row, or pass --ragged.");
            }

            while (Headers.Count < width)
            {
                Headers.Add("");
            }

            yield return WithinLimit(row);
        }
    }

    /// <summary>Every row of the file, with cells for as many values as it has.</summary>
    protected abstract IEnumerable<Record> Rows();

    private static int Width(Record row)
    {
        var width = row.Cells.Length;
        while (width > 0 && row.Cells[width - 1].IsBlank)
        {
            width--;
        }

        return width;
    }

    private static int Filled(Record row) => row.Cells.Count(cell => !cell.IsBlank);

    private static bool IsNumber(Cell cell) => double.TryParse(cell.Text, CultureInfo.InvariantCulture, out _);

    private long ReadHeaders()
    {
        var (given, renamed) = (Input.Options.HeaderRow, Input.Options.Columns);
        var top = Rows().Where(row => row.Place >= (given ?? 0) && Width(row) > 0).Take(SampledRows).ToList();
        if (top.Count == 0)
        {
            throw Input.Error($"It has no rows{(given > 0 ? " from --header-row on" : "")}. Check the file.");
        }

        var header = given is null ? FindHeader(top) : top[0];
        (_named, _room) = (given == 0 ? header.Cells.Length : Width(header), header.Cells.Length);
        if (renamed.Count > 0 && renamed.Count != _named)
        {
            throw Error(header.Place, $"There are {_named} columns, and --columns names {renamed.Count}.");
        }

        var written = header.Cells.Take(_named).Select(cell => given == 0 ? "" : cell.Text?.Trim() ?? "");
        Headers.AddRange(renamed.Count > 0 ? renamed : written);
        var named = Headers.Index().Where(name => name.Item.Length > 0);
        if (named.GroupBy(name => Names.Fold(name.Item)).FirstOrDefault(same => same.Count() > 1)?.ToList()
            is [var first, var second, ..])
        {
            throw Error(
                header.Place,
                $"Columns {first.Index + 1} and {second.Index + 1} are both called {Names.Quote(second.Item)}. " +
                "Rename one, or name them all with --columns.");
        }

        return given == 0 ? 0 : header.Place;
    }

    /// <summary>
    /// The first row that is as wide as most. Rows are passed over only where they cannot well be anything but a title.
    /// </summary>
    private Record FindHeader(List<Record> top)
    {
        var usual = top.Select(Width).Order().ElementAt(top.Count / 2);
        var at = Enumerable.Range(0, top.Count).FirstOrDefault(i =>
            Width(top[i]) >= usual && (usual == 1 || Filled(top[i]) > 1)
            && !(HasGapAbove(i + 1) && Filled(top[i + 1]) > Filled(top[i])));
        if (at == 0)
        {
            return top[0];
        }

        var (header, width) = (top[at], Width(top[at]));
        var standsOut = HasGapAbove(at) || (at <= 2 && width > 2) || top.Skip(at).Any(row => row.Cells.Any(IsNumber));
        var isUnderNarrowRows = top.Take(at).All(row => Filled(row) == 1 || Filled(row) * 2 < width);
        if (standsOut && isUnderNarrowRows && !header.Cells.Any(IsNumber))
        {
            Notes.Add($"What is above {Where(header.Place)} was taken for a title. --header-row says otherwise.");
            return header;
        }

        // The wide rows may just as well be ragged, which is reported at the first of them.
        return CountsCells && top[0].Cells.Length < usual
            ? top[0]
            : throw Error(header.Place, "The headers could be here or above. Say where they are with --header-row.");

        bool HasGapAbove(int i) => i < top.Count && top[i].Place > top[i - 1].Place + 1;
    }
}
