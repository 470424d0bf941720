using System.Text;
using System.Text.Unicode;
using LatticeSql.Writeback.Parsing;

namespace LatticeSql.Writeback.Entries;

/// <summary>A SESSION.md's bytes as lines. Bytes that are not text cost only the entry that has them.</summary>
internal sealed class SessionText
{
    /// <summary>
    /// A noncharacter, which marks the values of lines that were in another encoding than their file.
    /// </summary>
    private const char MixedSign = '\uFDD0';

    private readonly FileContent _content;
    private readonly bool _isDamaged;
    private readonly bool _canResume;

    public SessionText(FileContent content)
    {
        // Only in UTF-8 is the end of a file ever read by itself.
        var bytes = content.Bytes;
        var isUtf8 = content.From > 0 || TextFile.IsUtf8(bytes);
        var text = isUtf8 ? TextFile.Clean(Encoding.UTF8.GetString(bytes)) : TextFile.DecodeStart(bytes);
        var hasNul = text.Contains('\0');
        _content = content;
        _isDamaged = isUtf8 && !Utf8.IsValid(bytes);

        // A final CR may be half of a line end, which would then count twice.
        _canResume = isUtf8 && !hasNul && bytes is not [.., (byte)'\r'];
        Lines = hasNul ? Array.ConvertAll(text.Split('\n'), Narrow) : text.Split('\n');
        LinesBefore = content.From > 0 ? content.Since.Line : 0;
    }

    public string[] Lines { get; }

    /// <summary>How many lines of the file come before these.</summary>
    public long LinesBefore { get; }

    /// <summary>What is wrong with the encoding of one entry's text, if anything.</summary>
    public string? ProblemWith(string entry)
    {
        if (entry.Contains(MixedSign))
        {
            return "The entry is in UTF-16, but the file began in UTF-8. Write it again in UTF-8.";
        }

        return _isDamaged && entry.Contains('\uFFFD') ? "The entry is not valid UTF-8. Write it again in UTF-8." : null;
    }

    public Bookmark BookmarkAfter(Scan scan)
    {
        var resume = _canResume ? scan.Resume : 0;
        var offset = _content.From + Parsing.Lines.StartOf<byte>(_content.Bytes, resume, (byte)'\r', (byte)'\n');
        var unfinished = scan.Unfinished is { } line ? LinesBefore + line + 1 : 0;
        return new Bookmark(_content.Length, _content.Hash, offset, LinesBefore + resume, unfinished);
    }

    /// <summary>
    /// Windows PowerShell appends UTF-16 to any file. Read as UTF-8, such a line has a NUL beside each letter. Without
    /// them it is readable enough for its entry to be found, and refused.
    /// </summary>
    private static string Narrow(string line)
    {
        if (line.AsSpan().Count('\0') * 3 < line.Length)
        {
            return line.TrimStart('\0');
        }

        var narrow = line.Replace("\0", "").TrimStart('\uFFFD');
        return narrow.Contains(':') ? narrow + MixedSign : narrow;
    }
}
