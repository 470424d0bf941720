namespace LatticeSql.Writeback.Parsing;

internal enum EntryEnd
{
    /// <summary>By its closing line.</summary>
    Closed,

    /// <summary>By the start of the next entry.</summary>
    Interrupted,

    /// <summary>By its closing line, but with no line between the headers and a body.</summary>
    WithoutBody,

    /// <summary>By its closing line, but it never had an opening one.</summary>
    WithoutOpening,
}

/// <summary>An entry's lines, found but not yet understood.</summary>
/// <param name="Start">The index of its first line.</param>
/// <param name="Last">The index of its last line.</param>
/// <param name="Headers">Its headers by their names in lower case. The last of two with one name counts.</param>
/// <param name="Body">The lines of its body.</param>
/// <param name="End">How it ended.</param>
internal sealed record RawEntry(
    int Start, int Last, Dictionary<string, string> Headers, ArraySegment<string> Body, EntryEnd End)
{
    public bool IsWrite => IsWriteType(this["type"]);

    /// <summary>A header's value, or null if it is missing or empty.</summary>
    public string? this[string header] => Headers.GetValueOrDefault(header) is { Length: > 0 } value ? value : null;

    public string BodyText => string.Join('\n', Body.AsSpan()).Trim();

    public static bool IsWriteType(string? type) => "write".Equals(type, StringComparison.OrdinalIgnoreCase);
}

/// <summary>What a scan of some lines found.</summary>
/// <param name="Entries">The entries that nothing appended to the text can change.</param>
/// <param name="Resume">The index of the line at which a later scan may start.</param>
/// <param name="Unfinished">The index of the line at which an unfinished entry starts, if there is one.</param>
internal sealed record Scan(List<RawEntry> Entries, int Resume, int? Unfinished);

internal static class Lines
{
    /// <summary>A line without the white space and byte-order marks around it.</summary>
    public static ReadOnlySpan<char> Bare(string line) => line.AsSpan().TrimStart('\uFEFF').Trim();

    public static int Indent(string line) => line.Length - line.AsSpan().TrimStart().Length;

    /// <summary>Where a line starts in text or UTF-8 with any kind of line end.</summary>
    public static int StartOf<T>(ReadOnlySpan<T> text, int line, T cr, T lf)
        where T : IEquatable<T>
    {
        var at = 0;
        for (; line > 0 && text[at..].IndexOfAny(cr, lf) is >= 0 and var end; line--)
        {
            at += end + 1;
            at += text[at - 1].Equals(cr) && at < text.Length && text[at].Equals(lf) ? 1 : 0;
        }

        return at;
    }
}
