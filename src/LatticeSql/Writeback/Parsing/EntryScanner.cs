using System.Buffers;

namespace LatticeSql.Writeback.Parsing;

/// <summary>
/// Finds entries: <c>---</c>, headers, <c>---</c>, a body, <c>===</c>. What it finds never changes when text is
/// appended, which is what lets an entry be applied while its file is still being written.
/// </summary>
/// <remarks>
/// Many writers leave out the final line end, so a <c>===</c> at the very end closes its entry. That is the one thing
/// taken on trust from a line that may still grow.
/// </remarks>
internal sealed class EntryScanner
{
    private static readonly SearchValues<char> NameCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");

    private readonly string[] _lines;
    private readonly List<RawEntry> _entries = [];

    private EntryScanner(string[] lines) => _lines = lines;

    /// <summary>The index of the last line, which may still grow.</summary>
    private int Growing => _lines.Length - 1;

    /// <param name="lines">Of which the last has no line end yet.</param>
    public static Scan Scan(string[] lines) => new EntryScanner(lines).Run();

    private Scan Run()
    {
        // Where a `type` header stands outside any entry: if a closing line follows, the opening one was forgotten.
        int? stray = null;
        for (var at = 0; at < _lines.Length;)
        {
            var next = IsRule(at) ? NextNonBlank(at + 1) : -1;
            RawEntry? entry;
            if (stray is { } start && IsCloser(at))
            {
                entry = Unopened(start, at);
            }
            else if (next >= Growing || (next >= 0 && IsHeader(next)))
            {
                entry = next < Growing ? Read(at) : null;
                if (entry is null)
                {
                    return new Scan(_entries, stray ?? at, next < _lines.Length ? at : null);
                }

                // What looked like headers were the fields of a write.
                if (stray is { } first && entry.End == EntryEnd.WithoutBody && !entry.IsWrite)
                {
                    entry = Unopened(first, entry.Last);
                }
            }
            else
            {
                stray ??= IsHeader(at, "type") ? at : null;
                at++;
                continue;
            }

            _entries.Add(entry);
            (at, stray) = (entry.End != EntryEnd.Interrupted && IsRule(entry.Last) ? entry.Last : entry.Last + 1, null);
        }

        return new Scan(_entries, stray ?? Growing, null);
    }

    /// <summary>The entry that opens at a line, or null if the text ends inside it.</summary>
    private RawEntry? Read(int start)
    {
        Dictionary<string, string> headers = new(capacity: 7);
        var at = start + 1;
        for (; at < _lines.Length && !IsCloser(at) && !IsRule(at); at++)
        {
            if (HeaderName(at) is { IsEmpty: false } name)
            {
                headers[LowerCase(name)] = _lines[at].AsSpan(_lines[at].IndexOf(':') + 1).Trim().ToString();
            }
        }

        if (at == _lines.Length)
        {
            return null;
        }

        if (IsCloser(at))
        {
            return new RawEntry(start, at, headers, Between(at, at), EntryEnd.WithoutBody);
        }

        if (IsOpener(at))
        {
            return new RawEntry(start, at - 1, headers, Between(at, at), EntryEnd.Interrupted);
        }

        var (body, isWrite) = (at + 1, RawEntry.IsWriteType(headers.GetValueOrDefault("type")));
        for (at = body; at < _lines.Length; at = isWrite ? FieldLines.After(_lines, at) : at + 1)
        {
            if (IsCloser(at))
            {
                return new RawEntry(start, at, headers, Between(body, at), EntryEnd.Closed);
            }

            if (IsOpener(at))
            {
                return new RawEntry(start, at - 1, headers, Between(body, at), EntryEnd.Interrupted);
            }
        }

        return null;
    }

    private RawEntry Unopened(int start, int closer) =>
        new(start, closer, [], Between(start, closer), EntryEnd.WithoutOpening);

    private ArraySegment<string> Between(int start, int end) => new(_lines, start, end - start);

    // An entry that is appended to a file with no final line end opens on the line that closes the one before.
    private bool IsRule(int at) => Lines.Bare(_lines[at]) is "---" or "===---";

    private bool IsCloser(int at) => Lines.Bare(_lines[at]) is "===" or "===---";

    /// <summary>Whether a rule surely starts an entry, and is not part of a body's Markdown.</summary>
    private bool IsOpener(int at)
    {
        if (!IsRule(at))
        {
            return false;
        }

        var (hasType, hasOther) = (false, false);
        while ((at = NextNonBlank(at + 1)) < Growing && IsHeader(at))
        {
            hasType |= IsHeader(at, "type");
            hasOther |= IsHeader(at, "timestamp") || IsHeader(at, "op");
        }

        return hasType && hasOther && at < Growing && IsRule(at) && !IsCloser(at);
    }

    private int NextNonBlank(int at)
    {
        while (at < _lines.Length && Lines.Bare(_lines[at]).IsEmpty)
        {
            at++;
        }

        return at;
    }

    private bool IsHeader(int at) => !HeaderName(at).IsEmpty;

    private bool IsHeader(int at, string name) => HeaderName(at).Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>Empty if the line is not a header.</summary>
    private ReadOnlySpan<char> HeaderName(int at)
    {
        var line = Lines.Bare(_lines[at]);
        var name = line[..Math.Max(0, line.IndexOf(':'))].TrimEnd();
        return name.ContainsAnyExcept(NameCharacters) ? [] : name;
    }

    // The names that nearly every entry has are not made anew for each.
    private static string LowerCase(ReadOnlySpan<char> name) => name switch
    {
        "type" => "type",
        "timestamp" => "timestamp",
        "op" => "op",
        "table" => "table",
        _ => name.ToString().ToLowerInvariant(),
    };
}
