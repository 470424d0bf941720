namespace LatticeSql.Scaffolding.Generating;

/// <summary>Names that C# and TypeScript both accept.</summary>
internal static class Identifier
{
    /// <summary>The name in PascalCase, which no keyword is; the fallback if it has no letter or digit.</summary>
    public static string Pascal(string name, string fallback) =>
        string.Concat(Words.Split(name).Select(Words.Capitalize)) switch
        {
            "" => fallback,
            var joined => char.IsLetter(joined[0]) ? joined : "_" + joined,
        };

    public static bool IsValid(string name) =>
        name.Length > 0 && !char.IsDigit(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c == '_');
}
