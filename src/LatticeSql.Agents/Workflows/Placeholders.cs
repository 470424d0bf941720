using System.Text.RegularExpressions;

namespace LatticeSql.Agents.Workflows;

/// <summary><c>{{name}}</c> in a template. One pass fills them, so what is put in is never looked at again.</summary>
internal static partial class Placeholders
{
    public static IEnumerable<string> In(string? template) =>
        Placeholder().Matches(template ?? "").Select(match => match.Groups[1].Value);

    /// <summary>A name for which there is no value stays as it is written.</summary>
    public static string Fill(string template, Func<string, string?> valueOf) =>
        Placeholder().Replace(template, match => valueOf(match.Groups[1].Value) ?? match.Value);

    [GeneratedRegex(@"\{\{ *([\w.-]+) *\}\}")]
    private static partial Regex Placeholder();
}
