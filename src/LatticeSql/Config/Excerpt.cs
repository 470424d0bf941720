using LatticeSql.Storage;

namespace LatticeSql.Config;

/// <summary>The part of a name from the config that a message may show.</summary>
internal static class Excerpt
{
    private const int Longest = 60;

    /// <summary>Stops after a colon or an equals sign: what follows may be the password in a misplaced URL.</summary>
    public static string Of(string name)
    {
        var line = name.Split('\n', 2)[0];
        var end = line.IndexOfAny([':', '=']) is >= 0 and var mark ? mark + 1 : line.Length;
        var shown = ValueText.Cut(line, Math.Min(end, Longest));
        return shown.Length < name.Length ? shown + "…" : shown;
    }
}
