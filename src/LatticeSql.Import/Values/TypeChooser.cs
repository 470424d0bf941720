using LatticeSql.Import.Reading;

namespace LatticeSql.Import.Values;

/// <summary>
/// Settles how each column is read: by a flag, by its own values, by the other columns, or by the dialect. Where none
/// of those can, it asks.
/// </summary>
internal sealed class TypeChooser(RecordFile source, Readings provenInFile)
{
    private static readonly string[] CodeWords =
    [
        "phone", "telephone", "tel", "mobile", "fax", "zip", "zipcode", "postcode", "postal", "postalcode", "plz",
        "isbn", "ean", "upc", "gtin", "ssn", "iban", "version", "ip",
    ];

    private static readonly string[] CountWords = ["id", "count", "total", "price", "cost", "minutes", "size"];

    public List<string> Notes { get; } = [];

    private ImportOptions Options => source.Input.Options;

    /// <param name="column">The column, with its type if that is given.</param>
    /// <param name="isGiven">Whether it is.</param>
    /// <param name="survey">Its values.</param>
    public ColumnReader Choose(ColumnReader column, bool isGiven, ColumnSurvey survey)
    {
        var type = isGiven ? column.Type : Guess(column, survey);
        column = column with { Type = type };
        if (type is ColumnType.Date or ColumnType.DateTime)
        {
            var serialSign = Options.DecimalSign ?? SignIn(survey.Proven) ?? '.';
            return column with { Order = OrderOf(column, survey), DecimalSign = serialSign };
        }

        if (type is not (ColumnType.WholeNumber or ColumnType.Real))
        {
            return column;
        }

        var sign = SignOf(column, survey);
        var isReal = survey.HasFraction(sign == '.' ? Readings.DecimalPoint : Readings.DecimalComma);
        return column with { DecimalSign = sign, Type = !isGiven && isReal ? ColumnType.Real : type };
    }

    private static string Shown(ColumnReader column, Sample sample) =>
        column.IsSecret ? "A value" : Names.Quote(sample.Text);

    private static char? SignIn(Readings proven) => (proven & Readings.Number) switch
    {
        Readings.DecimalPoint => '.',
        Readings.DecimalComma => ',',
        _ => null,
    };

    private static DateOrder? OrderIn(Readings proven) => (proven & Readings.Date) switch
    {
        Readings.DayFirst => DateOrder.DayFirst,
        Readings.MonthFirst => DateOrder.MonthFirst,
        _ => null,
    };

    private ColumnType Guess(ColumnReader column, ColumnSurvey survey)
    {
        var (words, name) = (Names.Words(column.Name), Names.Quote(column.Name));
        var possible = survey.Values == 0 ? Readings.None : survey.Possible & ~(Options.DecimalSign switch
        {
            '.' => Readings.DecimalComma,
            ',' => Readings.DecimalPoint,
            _ => Readings.None,
        });
        if (survey.Oddity is { } odd && !odd.Text.All(char.IsAsciiDigit))
        {
            Notes.Add(
                $"{name} is text because of {Shown(column, odd)} on {source.Where(odd.Place)}. If that stands for " +
                "no value, pass it to --null.");
        }

        if (survey.IsFlag)
        {
            return ColumnType.Flag;
        }

        if ((possible & Readings.Number) == 0)
        {
            var dates = survey.HasTime ? ColumnType.DateTime : ColumnType.Date;
            return (possible & Readings.Date) == 0 ? ColumnType.Text : dates;
        }

        if (survey.CouldBeSerials && words is [.., "date" or "datum"] or ["date", ..] or [_, .., "at" or "on"])
        {
            Notes.Add($"{name} was read as Excel's date numbers. --type {column.Name}=real keeps them.");
            return survey.HasFraction(possible & Readings.Number) ? ColumnType.DateTime : ColumnType.Date;
        }

        var isCode = words.Intersect(CodeWords).Any() && !CountWords.Contains(words[^1]) && source is GridFile;
        return isCode ? ColumnType.Text : ColumnType.WholeNumber;
    }

    private char SignOf(ColumnReader column, ColumnSurvey survey)
    {
        var known = Options.DecimalSign ?? SignIn(survey.Proven);
        if (known is not null || survey.Doubt is not { } doubt)
        {
            return known ?? '.';
        }

        // Tabs say nothing either way, and 1.234 is then what most programs mean by it.
        var implied = source.DecimalSign ?? (doubt.Text.Contains('.') && !source.SuggestsDecimalComma ? '.' : null);
        var sign = SignIn(provenInFile) ?? implied ?? throw source.Error(
            doubt.Place,
            column.Position,
            $"{Shown(column, doubt)} could have decimals or thousands. Pass --decimal point or --decimal comma.");
        if (!doubt.Text.Contains(sign))
        {
            var name = Names.Quote(column.Name);
            Notes.Add($"{Shown(column, doubt)} in {name} was read as thousands. --decimal says otherwise.");
        }

        return sign;
    }

    private DateOrder OrderOf(ColumnReader column, ColumnSurvey survey) =>
        Options.Dates ?? OrderIn(survey.Proven) ?? OrderIn(provenInFile)
        ?? (survey.Doubt is not { } doubt || !Dates.DependsOnOrder(doubt.Text)
            ? DateOrder.DayFirst
            : throw source.Error(
                doubt.Place,
                column.Position,
                $"{Shown(column, doubt)} could start with the day or the month. Pass --dates dmy or --dates mdy."));
}
