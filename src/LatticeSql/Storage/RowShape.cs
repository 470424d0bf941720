using LatticeSql.Schema;

namespace LatticeSql.Storage;

/// <summary>The column names that many rows share, so that a row is only its values.</summary>
internal sealed class RowShape(string[] names)
{
    private const int LongestScanned = 8;

    private Dictionary<string, int>? _positions;
    private RowShape? _lettersOnly;

    public static RowShape Empty { get; } = new([]);

    public string[] Names => names;

    /// <summary>The same for all shapes with the same names, and for no others.</summary>
    public string Signature => field ??= SqlName.QuoteAll(names);

    /// <summary>The position of a column in this letter case or else in any, or -1.</summary>
    public int IndexOf(string name)
    {
        var exact = names.Length > LongestScanned
            ? (_positions ??= MapPositions()).GetValueOrDefault(name, -1)
            : Array.IndexOf(names, name);
        if (exact >= 0)
        {
            return exact;
        }

        for (var i = 0; i < names.Length; i++)
        {
            if (SqlName.Same(names[i], name))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>
    /// The position of the column that a member of a C# type stands for, so that <c>AgentId</c> finds <c>agent_id</c>.
    /// </summary>
    public int IndexOfMember(string name) =>
        IndexOf(name) is >= 0 and var exact ? exact : IndexOfLetters(Letters(name));

    private static string Letters(string name) =>
        name.All(char.IsLetterOrDigit) ? name : string.Concat(name.Where(char.IsLetterOrDigit));

    private int IndexOfLetters(string letters) =>
        letters.Length == 0 ? -1 : (_lettersOnly ??= new(Array.ConvertAll(names, Letters))).IndexOf(letters);

    private Dictionary<string, int> MapPositions()
    {
        var positions = new Dictionary<string, int>(names.Length);
        for (var i = 0; i < names.Length; i++)
        {
            positions.TryAdd(names[i], i);
        }

        return positions;
    }
}
