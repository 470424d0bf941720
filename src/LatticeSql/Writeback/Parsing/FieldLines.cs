namespace LatticeSql.Writeback.Parsing;

/// <summary>A write's body: <c>name: value</c>, <c>name: null</c>, or <c>name: |</c> above indented lines.</summary>
internal static class FieldLines
{
    /// <summary>The index of the line after the field that starts at a line.</summary>
    public static int After(ReadOnlySpan<string> lines, int at)
    {
        var (end, line) = (at + 1, lines[at]);
        if (!line.Contains(':') || line.AsSpan(line.IndexOf(':') + 1).Trim() is not ("|" or "|-"))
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
        Dictionary<string, string?> fields = [];
        for (int at = 0, end; at < lines.Length; at = end)
        {
            end = After(lines, at);
            var line = Lines.Bare(lines[at]);
            if (line is [] or ['#', ..])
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
            fields[line[..colon].TrimEnd().ToString()] = Block(lines[(at + 1)..end])
                ?? (value is "null" ? null : value.ToString());
        }

        return fields;
    }

    /// <summary>The lines without the indentation that they share, or null if they are all blank.</summary>
    private static string? Block(ReadOnlySpan<string> lines)
    {
        while (lines is [.., var last] && string.IsNullOrWhiteSpace(last))
        {
            lines = lines[..^1];
        }

        if (lines.IsEmpty)
        {
            return null;
        }

        string[] all = [.. lines];
        var indent = all.Where(line => !string.IsNullOrWhiteSpace(line)).Min(Lines.Indent);
        return string.Join('\n', all.Select(line => line[Math.Min(indent, line.Length)..]));
    }
}
