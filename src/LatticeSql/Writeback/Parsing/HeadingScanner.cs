namespace LatticeSql.Writeback.Parsing;

/// <summary>Finds entries that start with <c>## timestamp — text</c> and run to the next such heading.</summary>
internal static class HeadingScanner
{
    private const int ShortestTimestamp = 10;
    private const string TypeLabel = "**type:**";

    /// <param name="lines">The text.</param>
    /// <param name="isFinal">Whether the text's end ends an entry. If it may grow, a <c>===</c> line does.</param>
    /// <param name="options">For the type that a heading's text may stand for.</param>
    public static Scan Scan(string[] lines, bool isFinal, SessionParseOptions options)
    {
        List<RawEntry> entries = [];
        int? start = null;
        for (var at = 0; at <= lines.Length; at++)
        {
            // A line that may still grow may yet turn out to be an ordinary heading.
            var isHeading = at < (isFinal ? lines.Length : lines.Length - 1) && Heading(lines[at]) is not null;
            var isEnd = at == lines.Length ? isFinal : isHeading || (!isFinal && Lines.Bare(lines[at]) is "===");
            if (isEnd && start is { } first)
            {
                entries.Add(Read(lines, first, at, options));
                start = null;
            }

            start = isHeading ? at : start;
        }

        return new Scan(entries, start ?? lines.Length - 1, start);
    }

    private static (string Timestamp, string Text)? Heading(string line)
    {
        if (Lines.Bare(line) is not ['#', '#', ' ' or '\t', .. var rest])
        {
            return null;
        }

        rest = rest.TrimStart();
        var text = rest.TrimStart("0123456789T:.Z-");
        var timestamp = rest[..^text.Length];
        return timestamp.Length >= ShortestTimestamp && text.TrimStart() is [] or ['—' or '–' or '-', ..]
            ? (timestamp.ToString(), text.TrimStart().TrimStart("—–-").Trim().ToString())
            : null;
    }

    private static RawEntry Read(string[] lines, int start, int end, SessionParseOptions options)
    {
        var (timestamp, word) = Heading(lines[start])!.Value;
        var headers = new Dictionary<string, string> { ["timestamp"] = timestamp, ["heading"] = word };
        List<string> body = [.. lines[(start + 1)..end]];
        var typeLine =
            body.FindIndex(line => Lines.Bare(line).StartsWith(TypeLabel, StringComparison.OrdinalIgnoreCase));
        if (typeLine >= 0)
        {
            word = Lines.Bare(body[typeLine])[TypeLabel.Length..].Trim().ToString();
            body.RemoveAt(typeLine);
        }

        // This form has no place for a write's table and target, so a heading that says "write" is only a word.
        headers["type"] = word.Length > 0 && options.Resolve(word) is { } type and not "write" ? type : "event";
        return new RawEntry(start, end - 1, headers, body.ToArray(), EntryEnd.Closed);
    }
}
