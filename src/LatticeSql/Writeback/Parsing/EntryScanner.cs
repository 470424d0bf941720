namespace LatticeSql.Writeback.Parsing;

/// <summary>
/// Finds entries: <c>---</c>, headers, <c>---</c>, a body, <c>===</c>. What it finds never changes when text is
/// appended, which is what lets an entry be applied while its file is still being written.
/// </summary>
internal sealed class EntryScanner
{
    private readonly string[] _lines;
    private readonly List<RawEntry> _entries = [];

    private EntryScanner(string[] lines) => _lines = lines;

    /// <param name="lines">Of which the last has no line end yet, and so may still grow.</param>
    public static Scan Scan(string[] lines) => new EntryScanner(lines).Run();

    private Scan Run()
    {
        var resume = 0;
        int? strayHeaders = null;
        for (var at = 0; at < _lines.Length;)
        {
            if (IsRule(at)
                && NextNonBlank(at + 1) is var next
                && (next >= _lines.Length - 1 || HeaderName(next) is not null))
            {
                if (Read(at) is not { } entry)
                {
                    return new Scan(_entries, resume, next < _lines.Length ? at : null);
                }

                _entries.Add(entry);
                (at, strayHeaders) = (entry.End == EntryEnd.Interrupted ? entry.Last + 1 : After(entry.Last), null);
            }
            else if (IsCloser(at) && strayHeaders is { } start)
            {
                _entries.Add(new RawEntry(start, at, [], Between(start, at), EntryEnd.WithoutOpening));
                (at, strayHeaders) = (After(at), null);
            }
            else
            {
                strayHeaders ??= HeaderName(at) == "type" ? at : null;
                at++;
            }

            resume = strayHeaders ?? Math.Min(at, _lines.Length - 1);
        }

        return new Scan(_entries, resume, null);
    }

    /// <summary>The entry that opens at a line, or null if the text ends inside it.</summary>
    private RawEntry? Read(int start)
    {
        Dictionary<string, string> headers = [];
        var at = start + 1;
        for (; at < _lines.Length && !IsCloser(at) && !IsRule(at); at++)
        {
            if (HeaderName(at) is { } name)
            {
                headers[name] = _lines[at].AsSpan(_lines[at].IndexOf(':') + 1).Trim().ToString();
            }
        }

        var entry = new RawEntry(start, at, headers, Between(at, at), EntryEnd.WithoutBody);
        if (at == _lines.Length || IsCloser(at))
        {
            return at == _lines.Length ? null : entry;
        }

        if (IsOpener(at))
        {
            return entry with { Last = at - 1, End = EntryEnd.Interrupted };
        }

        var bodyStart = ++at;
        for (var isWrite = entry.IsWrite; at < _lines.Length; at = isWrite ? FieldLines.After(_lines, at) : at + 1)
        {
            if (IsCloser(at))
            {
                return entry with { Last = at, Body = Between(bodyStart, at), End = EntryEnd.Closed };
            }

            if (IsOpener(at))
            {
                return entry with { Last = at - 1, Body = Between(bodyStart, at), End = EntryEnd.Interrupted };
            }
        }

        return null;
    }

    private ArraySegment<string> Between(int start, int end) => new(_lines, start, end - start);

    // An entry that is appended to a file with no final line end opens on the line that closes the one before.
    private bool IsRule(int at) => Lines.Bare(_lines[at]) is "---" or "===---";

    private bool IsCloser(int at) => Lines.Bare(_lines[at]) is "===" or "===---";

    private int After(int closer) => IsRule(closer) ? closer : closer + 1;

    /// <summary>Whether a rule surely starts an entry, and is not part of a body's Markdown.</summary>
    private bool IsOpener(int at)
    {
        if (!IsRule(at))
        {
            return false;
        }

        var (hasType, hasTimestamp) = (false, false);
        while ((at = NextNonBlank(at + 1)) < _lines.Length && HeaderName(at) is { } name)
        {
            (hasType, hasTimestamp) = (hasType || name == "type", hasTimestamp || name == "timestamp");
        }

        return hasType && hasTimestamp && at < _lines.Length && IsRule(at) && !IsCloser(at);
    }

    private int NextNonBlank(int at)
    {
        while (at < _lines.Length && Lines.Bare(_lines[at]).IsEmpty)
        {
            at++;
        }

        return at;
    }

    private string? HeaderName(int at)
    {
        var line = Lines.Bare(_lines[at]);
        var name = line[..Math.Max(0, line.IndexOf(':'))].TrimEnd();
        foreach (var c in name)
        {
            if (!char.IsAsciiLetterOrDigit(c) && c is not ('_' or '-'))
            {
                return null;
            }
        }

        return name.IsEmpty ? null : name.ToString().ToLowerInvariant();
    }
}
