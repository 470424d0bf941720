using System.Text;

namespace LatticeSql.CodeGraph.Answers;

/// <summary>The lines of an answer, with its long lists cut.</summary>
internal sealed class AnswerText(int limit, string remedy)
{
    private readonly StringBuilder _text = new();

    public int Limit => limit;

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public void Line(string line = "") => _text.Append(line.ReplaceLineEndings(" ")).Append('\n');

    /// <summary>
    /// A list under a heading, after an empty line. An empty list is left out, unless it has words for that.
    /// </summary>
    public void Section(string heading, IEnumerable<string> lines, string indent = "", string? ifEmpty = null)
    {
        var all = lines.ToList();
        if (all.Count > 0 || ifEmpty is not null)
        {
            _text.Append(_text.Length > 0 ? "\n" : "");
            Line(indent + heading);
            List(all, indent + "  ", ifEmpty);
        }
    }

    public void List(IReadOnlyList<string> lines, string indent = "", string? ifEmpty = null)
    {
        foreach (var line in lines.Count == 0 && ifEmpty is not null ? [ifEmpty] : lines.Take(limit))
        {
            Line(indent + line);
        }

        More(lines.Count - limit, indent);
    }

    public void More(int left, string indent = "")
    {
        if (left > 0)
        {
            Line($"{indent}… and {left} more. {remedy}".TrimEnd());
        }
    }

    public override string ToString() => _text.ToString();
}
