using System.Text.RegularExpressions;

namespace LatticeSql.CodeGraph.Python;

/// <summary>At each comment, the grammar looks ahead over all that follow it, so a long run costs its square.</summary>
internal static partial class CommentRuns
{
    /// <summary>The text with each long run as one line, and every place where it was.</summary>
    public static string Join(string text) => LongRun().Replace(text, run => run.Value.Replace('\n', ' '));

    [GeneratedRegex(@"^([ \t]*)#.*(?>(?:\n[ \t]*(?=\n))*\n\1#.*){50,}", RegexOptions.Multiline)]
    private static partial Regex LongRun();
}
