namespace LatticeSql.Import.Values;

/// <summary>The spellings of true and false.</summary>
internal static class Flags
{
    private const int Longest = 9;

    public static bool? Read(string text) => text.Length > Longest ? null : text.ToLowerInvariant() switch
    {
        "true" or "yes" or "y" or "t" or "on" or "1" or "wahr" or "ja" or "vrai" or "oui" or "verdadero" => true,
        "false" or "no" or "n" or "f" or "off" or "0" or "falsch" or "nein" or "faux" or "non" or "falso" => false,
        _ => null,
    };

    /// <summary>Whether a word can mean nothing else. NO is also Norway, and F a grade.</summary>
    public static bool IsBeyondDoubt(string text) => text.Length >= "true".Length;
}
