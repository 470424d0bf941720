using System.Text;

namespace LatticeSql.Writeback.Parsing;

/// <summary>
/// A write's body: <c>name: value</c>, <c>name: null</c>, or <c>name: |</c> above indented lines. With <c>|2</c> just
/// two columns are indentation, so that a value can start or end with white space.
/// </summary>
internal static class FieldLines
{
    private const int UsualFields = 16;

    /// <summary>The index of the line after the field that starts at a line.</summary>
    public static int After(ReadOnlySpan<string> lines, int at)
    {
        var (end, line) = (at + 1, lines[at]);
        var colon = line.IndexOf(':');
        if (colon < 0 || line.AsSpan(colon + 1).Trim() is not ("|" or "|-" or ['|', >= '1' and <= '9']))
        {
            return end;
        }

        while (end < lines.Length
            && (string.IsNullOrWhiteSpace(lines[end]) || Lines.Indent(lines[end]) > Lines.Indent(line)))
        {
            end++;
        }

        return end;
    }

    /// <param name="lines">The body.</param>
    /// <param name="firstLine">The number of its first line, for an error.</param>
    /// <exception cref="Refusal">A line is not a field. Dropping it could drop half of a value.</exception>
    public static Dictionary<string, string?> Read(ReadOnlySpan<string> lines, int firstLine)
    {
        Dictionary<string, string?> fields = new(capacity: Math.Min(lines.Length, UsualFields));
        for (int at = 0, end; at < lines.Length; at = end)
        {
            end = After(lines, at);
            var line = Lines.Bare(lines[at]);
            if (line.IsEmpty)
            {
                continue;
            }

            // The line is not quoted, as it may be the rest of a secret.
            var colon = line.IndexOf(':') is > 0 and var found
                ? found
                : throw new Refusal(
                    $"Line {firstLine + at} is not `name: value`. For a value of several lines write `name: |`, and " +
                    "indent the lines below it.");
            var value = line[(colon + 1)..].Trim();
            var below = lines[(at + 1)..end];
            var block = value is ['|', >= '1' and <= '9' and var columns]
                ? ExactBlock(below, Lines.Indent(lines[at]) + columns - '0')
                : Block(below);
            fields[line[..colon].TrimEnd().ToString()] = block ?? (value is "null" ? null : value.ToString());
        }

        return fields;
    }

    /// <summary>The lines without the indentation that they share, or null if they are all blank.</summary>
    private static string? Block(ReadOnlySpan<string> lines)
    {
        var (count, indent) = (0, int.MaxValue);
        for (var i = 0; i < lines.Length; i++)
        {
            if (!string.IsNullOrWhiteSpace(lines[i]))
            {
                (count, indent) = (i + 1, Math.Min(indent, Lines.Indent(lines[i])));
            }
        }

        return Outdent(lines[..count], indent);
    }

    private static string? ExactBlock(ReadOnlySpan<string> lines, int indent)
    {
        while (lines is [.., ""])
        {
            lines = lines[..^1];
        }

        return Outdent(lines, indent);
    }

    private static string? Outdent(ReadOnlySpan<string> lines, int indent)
    {
        if (lines.IsEmpty)
        {
            return null;
        }

        var text = new StringBuilder();
        foreach (var line in lines)
        {
            text.Append(line.AsSpan(Math.Min(indent, Lines.Indent(line)))).Append('\n');
        }

        return text.ToString(0, text.Length - 1);
    }
}
