using System.Text;

namespace LatticeSql.CodeGraph.Project;

/// <summary>A source file's text, with line feeds only.</summary>
internal sealed class SourceFile
{
    private const int WesternCodePage = 1252;

    private readonly List<int> _lineStarts = [0];

    public SourceFile(string path, string text)
    {
        (Path, Text) = (path, text);
        for (var at = text.IndexOf('\n'); at >= 0; at = text.IndexOf('\n', at + 1))
        {
            _lineStarts.Add(at + 1);
        }
    }

    public string Path { get; }

    public string Text { get; }

    public int LineCount => _lineStarts.Count;

    /// <summary>Whether its encoding had to be guessed.</summary>
    public bool IsGuessed { get; private init; }

    /// <summary>Unicode, or the code page that a Python file declares, or else Windows-1252.</summary>
    public static SourceFile Decode(string path, byte[] bytes)
    {
        try
        {
            return new SourceFile(path, TextFile.Decode(bytes, path));
        }
        catch (LatticeException)
        {
            var declared = Declared(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 300)));
            var text = (declared ?? CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!).GetString(bytes);
            text = text.Replace("\r\n", "\n").Replace('\r', '\n');
            return new SourceFile(path, text) { IsGuessed = declared is null };
        }
    }

    /// <summary>Counted from 1.</summary>
    public int LineAt(int offset) => _lineStarts.BinarySearch(offset) is var found && found >= 0 ? found + 1 : ~found;

    public string Lines(int first, int last) => first < 1 || first > LineCount
        ? ""
        : Text[_lineStarts[first - 1]..(last < LineCount ? _lineStarts[last] - 1 : Text.Length)];

    /// <summary>Whether only white space is before a place in its line.</summary>
    public bool StartsLine(int offset) => Text.AsSpan()[_lineStarts[LineAt(offset) - 1]..offset].IsWhiteSpace();

    private static Encoding? Declared(string start)
    {
        if (start.Split(["coding:", "coding="], StringSplitOptions.None) is not [_, var rest, ..])
        {
            return null;
        }

        var name = string.Concat(rest.TrimStart().TakeWhile(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_'));
        var pages = CodePagesEncodingProvider.Instance;
        return name.ToLowerInvariant().Replace('_', '-') switch
        {
            "latin-1" or "latin1" or "iso-8859-1" => Encoding.Latin1,
            ['c', 'p', .. var digits] when ushort.TryParse(digits, out var page) => pages.GetEncoding(page),
            var other => pages.GetEncoding(other),
        };
    }
}
