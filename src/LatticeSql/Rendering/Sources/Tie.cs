using System.Globalization;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Sources;

/// <summary>
/// One end of a link between two tables. Values tie when their spellings are equal, so <c>1</c>, <c>1.0</c> and
/// <c>'1'</c> do. The rule is the same from either end, which SQL's own conversions are not: a render follows a link
/// one way and a change follows it back, and both must find the same rows.
/// </summary>
internal sealed record Tie(TableModel Table, ColumnInfo Column, bool IgnoresCase)
{
    /// <summary>Stands for null where a spelling is needed. No value ties to it.</summary>
    public const string Null = "\u0001";

    private const string BlobPrefix = "\u0001x";

    /// <summary>Both ends of a link, which ignores case if either column does.</summary>
    public static (Tie, Tie) Between(TableModel left, string leftColumn, TableModel right, string rightColumn)
    {
        var (first, second) = (Linkable(left, leftColumn), Linkable(right, rightColumn));
        var ignoresCase = first.IgnoresCase || second.IgnoresCase;
        return (new Tie(left, first, ignoresCase), new Tie(right, second, ignoresCase));
    }

    public static string Spell(object? value) => value switch
    {
        null => Null,
        string text => text,
        double real when real == (long)real => ValueText.Of((object)(long)real),
        byte[] blob => BlobPrefix + Convert.ToHexStringLower(blob),
        _ => ValueText.Of(value),
    };

    /// <summary>What a row has in common with every row that it ties to.</summary>
    public string KeyOf(Row row) => Fold(Spell(row.Find(Column.Name)));

    public string Fold(string spelling) => IgnoresCase && spelling.AsSpan().ContainsAnyInRange('A', 'Z')
        ? string.Concat(spelling.Select(c => char.IsAsciiLetterUpper(c) ? char.ToLowerInvariant(c) : c))
        : spelling;

    /// <summary>Every stored value that this column could hold for some spellings.</summary>
    public List<object?> ValuesFor(IEnumerable<string> spellings)
    {
        List<object?> values = [];
        foreach (var spelling in spellings)
        {
            if (spelling.StartsWith(BlobPrefix, StringComparison.Ordinal) && AsBlob(spelling) is { } blob)
            {
                values.Add(blob);
            }
            else if (spelling != Null)
            {
                var number = Column.Affinity == Affinity.Text ? null : AsNumber(spelling);
                values.Add(number ?? spelling);
                if (number is not null && Column.Affinity == Affinity.None)
                {
                    values.Add(spelling);
                }
            }
        }

        return values;
    }

    private static ColumnInfo Linkable(TableModel table, string name)
    {
        var column = table.Column(name);
        return table.Encrypted.Contains(column.Name) && column.Affinity != Affinity.Number
            ? throw new LatticeException(
                $"'{table.Name}.{column.Name}' links rows, which it cannot do encrypted. List the encrypted columns " +
                "without it.")
            : column;
    }

    private static byte[]? AsBlob(string spelling)
    {
        var hex = spelling[BlobPrefix.Length..];
        return hex.Length % 2 == 0 && hex.All(char.IsAsciiHexDigit) ? Convert.FromHexString(hex) : null;
    }

    private static object? AsNumber(string spelling)
    {
        var invariant = CultureInfo.InvariantCulture;
        object? number = long.TryParse(spelling, NumberStyles.AllowLeadingSign, invariant, out var integer) ? integer
            : double.TryParse(spelling, NumberStyles.Float, invariant, out var real) ? (object)real
            : null;
        return number is not (null or double.NaN) && Spell(number) == spelling ? number : null;
    }
}
