using System.Security.Cryptography;
using System.Text;
using LatticeSql.Writeback;
using LatticeSql.Writeback.Parsing;

namespace LatticeSql;

/// <summary>
/// Reads the entries that agents write. Any text will do: what cannot be read is listed, and nothing throws.
/// </summary>
public static class SessionParser
{
    private const int IdHashLength = 6;
    private const int LeastIdParts = 4;

    /// <summary>
    /// The entries of every type. One that lacks its closing <c>===</c> at the end of the text waits.
    /// </summary>
    /// <param name="content">The text, with any line ends.</param>
    /// <param name="offset">Where to start, in UTF-16 code units.</param>
    /// <param name="options">The types and their aliases.</param>
    public static Parsed<SessionEntry> ParseEntries(string content, int offset = 0, SessionParseOptions? options = null)
    {
        options ??= new();
        return Parse(content, offset, EntryScanner.Scan, raw => EntryReader.Entry(raw, raw.Start + 1, options));
    }

    /// <summary>The entries of type <c>write</c>, with their fields. Other entries are passed over.</summary>
    /// <inheritdoc cref="ParseEntries" path="/param"/>
    public static Parsed<SessionWrite> ParseWrites(string content, int offset = 0) => Parse(
        content,
        offset,
        EntryScanner.Scan,
        raw => raw.IsWrite
            ? EntryReader.Write(raw, raw.Start + 1) with { Id = raw["id"] ?? EntryReader.WriteId(raw) }
            : null);

    /// <summary>The entries that start with <c>## timestamp — text</c>. The end of the text ends the last.</summary>
    /// <param name="content">The text, with any line ends.</param>
    /// <param name="agentName">The name in the entries' ids.</param>
    /// <param name="offset">Where to start, in UTF-16 code units.</param>
    /// <param name="options">The types and their aliases. An entry of no known type is an <c>event</c>.</param>
    public static Parsed<SessionEntry> ParseMarkdownEntries(
        string content, string agentName, int offset = 0, SessionParseOptions? options = null)
    {
        var parsed = Parse(
            content,
            offset,
            lines => HeadingScanner.Scan(lines, isFinal: true, options ?? new()),
            raw => EntryReader.Entry(raw, raw.Start + 1, options: null, agentName));
        return parsed with { NextOffset = content.Length };
    }

    /// <summary>
    /// The id of an entry that has none of its own: its timestamp, a name, and a short hash of its body.
    /// </summary>
    public static string EntryId(string timestamp, string agentName, string body) =>
        $"{timestamp}-{agentName.ToLowerInvariant()}-{HashOf(body)}";

    /// <summary>Whether an id is one that <see cref="EntryId"/> could have made for a body.</summary>
    public static bool IsEntryId(string id, string body) =>
        id.Split('-') is { Length: >= LeastIdParts } parts && parts[^1] == HashOf(body);

    private static string HashOf(string body) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(body)))[..IdHashLength];

    private static Parsed<T> Parse<T>(string content, int offset, Func<string[], Scan> scan, Func<RawEntry, T?> read)
        where T : class
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        offset = Math.Min(offset, content.Length);
        var found = scan(TextFile.Clean(content[offset..]).Split('\n'));
        List<T> entries = [];
        List<SessionError> errors = [];
        foreach (var raw in found.Entries)
        {
            try
            {
                if (read(raw) is { } entry)
                {
                    entries.Add(entry);
                }
            }
            catch (Refusal refusal)
            {
                errors.Add(new SessionError(raw.Start + 1, refusal.Message));
            }
        }

        var next = offset + Lines.StartOf(content.AsSpan(offset), found.Resume, '\r', '\n');
        return new(entries, next) { Errors = errors };
    }
}
