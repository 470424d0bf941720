using LatticeSql.Schema;

namespace LatticeSql.Postgres.Copying;

/// <summary>Chooses types by what a table holds, since SQLite lets any column hold anything.</summary>
internal sealed class TableSurvey(TableModel table)
{
    private const long LargestExactReal = 1L << 53;

    private readonly Held[] _held = new Held[table.Info.Columns.Count];
    private object? _lastKey;
    private bool _isOutOfOrder;

    [Flags]
    private enum Held
    {
        Flag = 1,
        Whole = 2,
        Huge = 4,
        Real = 8,
        Day = 16,
        Text = 32,
        Bytes = 64,
        Number = Flag | Whole | Huge | Real,
    }

    public void Observe(Row row)
    {
        foreach (var (i, column) in table.Info.Columns.Index())
        {
            _held[i] |= row[column.Name] switch
            {
                null => 0,
                0L or 1L => Held.Flag,
                long whole => whole is > LargestExactReal or < -LargestExactReal ? Held.Huge : Held.Whole,
                double => Held.Real,
                string text when text.Contains('\0') => throw new LatticeException(
                    $"'{column.Name}' of the row '{table.Show(table.KeyOf(row))}' has a NUL character, which " +
                    "PostgreSQL cannot store in text. Remove it."),
                string text => DateOnly.TryParseExact(text, "yyyy-MM-dd", out _) ? Held.Day : Held.Text,
                _ => Held.Bytes,
            };
        }

        var key = table.Info.PrimaryKey is [var first, ..] ? row[first] : null;
        _isOutOfOrder |= (_lastKey, key) switch
        {
            (string last, string next) => string.CompareOrdinal(last, next) > 0,
            (long last, long next) => last > next,
            _ => false,
        };
        _lastKey = key;
    }

    public TableDefinition Define(List<string> warnings)
    {
        if (_isOutOfOrder && !SqlName.IsInternal(table.Name))
        {
            warnings.Add(
                $"Rows of '{table.Name}' now come in the order of their key, and not as they were added. Where that " +
                "matters, give the source an orderBy.");
        }

        var key = table.Info.PrimaryKey;
        return new TableDefinition(table.Name)
        {
            Columns = [.. table.Info.Columns.Select((column, i) => Define(column, _held[i], warnings))],
            Constraints = key.Count == 0 ? [] : [$"PRIMARY KEY ({SqlName.QuoteAll(key)})"],
        };
    }

    private ColumnDefinition Define(ColumnInfo column, Held held, List<string> warnings)
    {
        var (place, kind) = ($"'{table.Name}.{column.Name}'", table.TypeOf(column));
        var type = kind switch
        {
            FieldType.Boolean when HoldsOnly(Held.Flag) => "BOOLEAN",
            _ when held.HasFlag(Held.Bytes) => "BLOB",
            FieldType.Blob when held == 0 => "BLOB",
            FieldType.Date when column.Kind == kind && HoldsOnly(Held.Day) => "DATE",
            _ when !HoldsOnly(Held.Number) || (held == 0 && !column.HoldsNumbers) =>
                column.Kind == FieldType.DateTime ? "DATETIME" : "TEXT",
            not FieldType.Real when !held.HasFlag(Held.Real) => "INTEGER",
            _ => held.HasFlag(Held.Huge) ? "NUMERIC" : "REAL",
        };
        string?[] changes =
        [
            HoldsOnly(Held.Number) || HoldsOnly(Held.Day | Held.Text) || HoldsOnly(Held.Bytes)
                ? null
                : $"{place} holds values of several kinds, which are all {type} now, and sort as such.",
            column.IsGenerated ? $"{place} is no longer computed. Give it its expression again." : null,
            column.IgnoresCase ? $"{place} no longer ignores case. Spell the values that it links alike." : null,
        ];
        warnings.AddRange(changes.OfType<string>());
        return new ColumnDefinition(
            column.Name, column is { NotNull: true, IsGenerated: false } ? $"{type} NOT NULL" : type);

        bool HoldsOnly(Held kinds) => (held & ~kinds) == 0;
    }
}
