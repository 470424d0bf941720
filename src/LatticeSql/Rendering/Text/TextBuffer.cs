using System.Buffers;
using System.Text;

namespace LatticeSql.Rendering.Text;

/// <summary>
/// A file's text as it grows, in UTF-8. Values go in through the methods that keep them from passing for structure.
/// </summary>
internal sealed class TextBuffer
{
    /// <summary>Deep enough that Markdown sees no heading, rule or list item in a continuation line.</summary>
    public const int FieldIndent = 4;

    /// <summary>The same, inside a list item.</summary>
    public const int ItemIndent = 6;

    private static readonly SearchValues<byte> MarkerBytes = SearchValues.Create(" \t>-*+.)0123456789"u8);

    private byte[] _bytes = new byte[1024];
    private int _length;

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _length);

    public ReadOnlySpan<byte> CurrentLine => Bytes[(Bytes.LastIndexOf((byte)'\n') + 1)..];

    public void Clear() => _length = 0;

    /// <summary>Appends text as it is.</summary>
    public TextBuffer Append(ReadOnlySpan<char> text)
    {
        Reserve(Encoding.UTF8.GetMaxByteCount(text.Length));
        _length += Encoding.UTF8.GetBytes(text, _bytes.AsSpan(_length));
        return this;
    }

    /// <summary>Appends a value, with its further lines indented.</summary>
    public TextBuffer AppendValue(ReadOnlySpan<char> value, int indent)
    {
        var end = value.IndexOfAny('\r', '\n');
        var first = end < 0 ? value : value[..end];
        if (end >= 0 && first.IsWhiteSpace() && CurrentLine.TrimStart((byte)' ') is [(byte)'-' or (byte)'*', (byte)' '])
        {
            // A list item that starts with blank lines would end there, and its list with it.
            return AppendValue(value.TrimStart(), indent);
        }

        if (MarkToEscape(first) is >= 0 and var mark)
        {
            Append(first[..mark]).Append("\\").Append(first[mark..]);
        }
        else
        {
            Append(first);
        }

        if (end < 0)
        {
            return this;
        }

        // Markers on the first line, the value's own included, move the column that indentation is counted from.
        var depth = Math.Max(indent, LineStart.TextColumn(Encoding.UTF8.GetString(CurrentLine)) + FieldIndent);
        return AppendLines(value[end..], "\n" + new string(' ', depth));
    }

    /// <summary>Appends a value, escaped for the kind of line that it lands in.</summary>
    public TextBuffer AppendInPlace(ReadOnlySpan<char> value) => CurrentLine.TrimStart((byte)' ') switch
    {
        [(byte)'|', ..] => AppendCell(value),
        [(byte)'#', ..] => AppendOneLine(value),
        _ => AppendValue(value, ItemIndent),
    };

    /// <summary>Appends a value where there can be only one line: a heading or a label.</summary>
    public TextBuffer AppendOneLine(ReadOnlySpan<char> value) => AppendLines(value, " ");

    /// <summary>Appends a value inside a table's row.</summary>
    public TextBuffer AppendCell(ReadOnlySpan<char> value)
    {
        while (value.IndexOf('|') is >= 0 and var pipe)
        {
            // Backslashes just before the pipe are doubled, or they would swallow the one that escapes it.
            var before = value[..pipe];
            AppendLines(before, "<br>").Append(before[before.TrimEnd('\\').Length..]).Append("\\|");
            value = value[(pipe + 1)..];
        }

        return AppendLines(value, "<br>");
    }

    public override string ToString() => Encoding.UTF8.GetString(Bytes);

    /// <summary>Where a value's first line needs a backslash not to pass for structure, or -1.</summary>
    private int MarkToEscape(ReadOnlySpan<char> value)
    {
        if (value.IsEmpty || !LineStart.MayBeMark(value[0]))
        {
            return -1;
        }

        var before = Bytes[(Bytes.LastIndexOfAnyExcept(MarkerBytes) + 1)..];
        var lineStart = _length - before.Length;
        if (lineStart > 0 && _bytes[lineStart - 1] != '\n')
        {
            return -1;
        }

        var spaces = value.Length - value.TrimStart(' ').Length;
        if (before.Trim((byte)' ').IsEmpty && LineStart.IsBlock(value[spaces..]))
        {
            return spaces;
        }

        // After a bullet the value stays in its own item, so only a heading or a rule would pass for more.
        var line = Encoding.UTF8.GetString(before) + value.ToString();
        var text = LineStart.MarkersLength(line);
        return text >= before.Length && LineStart.IsHeading(line.AsSpan(text)) ? text - before.Length
            : line.AsSpan().Trim("- \t").IsEmpty && line.AsSpan().Count('-') >= 3 ? value.IndexOf('-')
            : -1;
    }

    private TextBuffer AppendLines(ReadOnlySpan<char> text, ReadOnlySpan<char> separator)
    {
        while (text.IndexOfAny('\r', '\n') is >= 0 and var end)
        {
            Append(text[..end]).Append(separator);
            text = text[(end + (text[end..] is ['\r', '\n', ..] ? 2 : 1))..];
        }

        return Append(text);
    }

    private void Reserve(int more)
    {
        if (_bytes.Length - _length < more)
        {
            var needed = (long)_length + more;
            Array.Resize(ref _bytes, needed <= Array.MaxLength
                ? (int)Math.Clamp(_bytes.Length * 2L, needed, Array.MaxLength)
                : throw new LatticeException("The file would be larger than 2 GB. Set maxRows on it."));
        }
    }
}
