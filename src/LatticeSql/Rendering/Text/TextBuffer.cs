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
        if ((_length == 0 || _bytes[_length - 1] == '\n') && StartsBlock(value.TrimStart(' ')))
        {
            var spaces = value.Length - value.TrimStart(' ').Length;
            Append(value[..spaces]).Append("\\");
            value = value[spaces..];
        }

        return AppendLines(value, "\n      ".AsSpan(0, indent + 1));
    }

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

    /// <summary>Whether a line that starts so is a heading, a list item, a table's row, a rule or a fence.</summary>
    private static bool StartsBlock(ReadOnlySpan<char> text)
    {
        if (text is not ['#' or '-' or '*' or '+' or '_' or '=' or '`' or '~' or '|', ..])
        {
            return false;
        }

        var afterMarks = text.TrimStart(text[0]);
        var marks = text.Length - afterMarks.Length;
        return text[0] == '|'
            || (text[0] is '`' or '~' ? marks >= 3 : afterMarks.IsEmpty || char.IsWhiteSpace(afterMarks[0]));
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
