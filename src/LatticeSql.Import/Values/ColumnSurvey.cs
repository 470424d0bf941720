using LatticeSql.Import.Reading;

namespace LatticeSql.Import.Values;

/// <summary>The ways in which a value can be read. A column has those that all of its values allow.</summary>
[Flags]
internal enum Readings
{
    None = 0,
    Flag = 1,
    DecimalPoint = 2,
    DecimalComma = 4,
    DayFirst = 8,
    MonthFirst = 16,
    Number = DecimalPoint | DecimalComma,
    Date = DayFirst | MonthFirst,
    All = Flag | Number | Date,
}

/// <summary>A value that a message points at.</summary>
internal sealed record Sample(long Place, string Text);

/// <summary>What all the values of one column have in common.</summary>
/// <param name="isAskedFor">Whether its type is known to be another than text.</param>
internal sealed class ColumnSurvey(bool isAskedFor)
{
    private Readings _fractions;
    private (bool True, bool False, bool BeyondDoubt) _flags;

    public Readings Possible { get; private set; } = Readings.All;

    /// <summary>The signs and orders of which some value allowed only one.</summary>
    public Readings Proven { get; private set; }

    public long Values { get; private set; }

    /// <summary>The first value that two readings take differently.</summary>
    public Sample? Doubt { get; private set; }

    /// <summary>The value that left no reading, after others had allowed one.</summary>
    public Sample? Oddity { get; private set; }

    public bool HasTime { get; private set; }

    public bool CouldBeSerials { get; private set; } = true;

    public bool IsFlag => Possible.HasFlag(Readings.Flag) && _flags is (true, true, _) or (_, _, true);

    public bool HasFraction(Readings sign) => _fractions.HasFlag(sign);

    public void Add(Cell cell, long place)
    {
        Values++;
        if (Possible != Readings.None || isAskedFor)
        {
            var text = cell.Text!.Trim();
            var before = Possible;
            Possible &= cell.Kind == CellKind.Text && !isAskedFor ? Readings.None : ReadingsOf(text, cell.Kind, place);
            if ((before & ~Readings.Flag) != Readings.None && Possible == Readings.None && Values > 1)
            {
                Oddity = new Sample(place, text);
            }
        }
    }

    private Readings ReadingsOf(string text, CellKind kind, long place)
    {
        if (Numbers.TryPlain(text, out var whole))
        {
            CouldBeSerials &= Dates.IsLikelySerial(whole);
            return Readings.Number | (whole is 0 or 1 ? Readings.Flag : 0);
        }

        if (kind == CellKind.Number)
        {
            // The format has said how it is written, whatever the rest of the column does.
            var typed = Numbers.Read(text, '.', isAskedFor || !text.AsSpan().ContainsAny('.', 'e', 'E'))
                ?? (text.AsSpan().ContainsAny('e', 'E') ? Numbers.Read(text, '.', isAskedFor: true) : null);
            _fractions |= typed is double ? Readings.Number : 0;
            CouldBeSerials &= typed is double days && Dates.IsLikelySerial(days);
            return typed is null ? Readings.None : Readings.Number;
        }

        var open = isAskedFor ? Readings.All : Possible;
        return (open & Readings.Number) != 0 && AsNumber(text, place) is not Readings.None and var number ? number
            : (open & Readings.Date) != 0 && AsDate(text, place) is not Readings.None and var date ? date
            : AsFlag(text);
    }

    private Readings AsNumber(string text, long place)
    {
        var (point, comma) = (Numbers.Read(text, '.', isAskedFor), Numbers.Read(text, ',', isAskedFor));
        _fractions |= (point is double ? Readings.DecimalPoint : 0) | (comma is double ? Readings.DecimalComma : 0);
        CouldBeSerials &= (point ?? comma) is double days && Dates.IsLikelySerial(days);
        return Either(point, Readings.DecimalPoint, comma, Readings.DecimalComma, text, place);
    }

    private Readings AsDate(string text, long place)
    {
        var dayFirst = Dates.Read(text, DateOrder.DayFirst);
        var monthFirst = Dates.DependsOnOrder(text) ? Dates.Read(text, DateOrder.MonthFirst) : dayFirst;
        HasTime |= (dayFirst ?? monthFirst) is { } iso && Dates.HasTime(iso);
        return Either(dayFirst, Readings.DayFirst, monthFirst, Readings.MonthFirst, text, place);
    }

    private Readings AsFlag(string text)
    {
        if (Flags.Read(text) is not { } flag)
        {
            return Readings.None;
        }

        _flags = (_flags.True || flag, _flags.False || !flag, _flags.BeyondDoubt || Flags.IsBeyondDoubt(text));
        return Readings.Flag;
    }

    private Readings Either(
        object? first, Readings firstWay, object? second, Readings secondWay, string text, long place)
    {
        var ways = (first is null ? 0 : firstWay) | (second is null ? 0 : secondWay);
        if (first is null || second is null)
        {
            Proven |= ways;
        }
        else if (Doubt is null && !first.Equals(second))
        {
            Doubt = new Sample(place, text);
        }

        return ways;
    }
}
