using System.Globalization;

namespace LatticeSql;

/// <summary>Fits text to a service's messages.</summary>
public static class MessageText
{
    private const int LongestMarker = 10;
    private const int LongestLanguage = 20;

    private static readonly string[] Breaks = ["\n\n", "\n", " "];

    /// <summary>
    /// Splits Markdown at a paragraph, a line or a word where it can, and never within a character. A code block
    /// stays whole if one message can hold it, and is otherwise closed and opened again.
    /// </summary>
    /// <param name="markdown">The text.</param>
    /// <param name="longest">The most UTF-16 code units of a part, from 100.</param>
    public static IReadOnlyList<string> Split(string markdown, int longest)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(longest, 100);
        List<string> parts = [];
        var (text, start, reopening) = (markdown.Replace("\r\n", "\n"), 0, "");
        while (reopening.Length + text.Length - start > longest)
        {
            // Enough to see whether a block that starts in this part would fit the next.
            var view = reopening + text.AsSpan(start, Math.Min(2 * longest, text.Length - start)).ToString();
            var (cut, open) = CutOf(view, longest);
            var part = view[..cut];
            parts.Add(open is null ? part.TrimEnd() : $"{part}{(part[^1] == '\n' ? "" : "\n")}{open.Marker}");
            var isClosed = open is null || cut >= open.BodyEnd;
            start += (open is not null && isClosed ? open.End : cut) - reopening.Length;
            reopening = isClosed ? "" : open!.Opening;
        }

        return [.. parts.Append(reopening + text[start..]).Where(part => !string.IsNullOrWhiteSpace(part))];
    }

    private static (int Cut, Block? Open) CutOf(string text, int longest) =>
        CutOf(text, longest, room: longest) is (_, null) and var clean
            ? clean
            : CutOf(text, longest, room: longest - LongestMarker - 1);

    /// <returns>The cut, and the block that must be closed there.</returns>
    private static (int Cut, Block? Open) CutOf(string text, int longest, int room)
    {
        var cut = BreakBefore(text, room);
        return BlockAround(text, cut) switch
        {
            null => (cut, null),
            var block when block.End <= longest => (block.End, null),
            { Start: > 0 } block when block.Length <= longest || cut <= block.BodyStart => (block.Start, null),
            var block => (cut, block),
        };
    }

    /// <summary>A place in the second half of the room, so that every part makes headway.</summary>
    private static int BreakBefore(string text, int room)
    {
        var half = room / 2;
        foreach (var mark in Breaks)
        {
            var found = text.AsSpan(half, room - half).LastIndexOf(mark);
            var after = half + found + mark.Length;
            if (found >= 0 && (mark != " " || StringInfo.GetNextTextElementLength(text, after - 1) == 1))
            {
                return after;
            }
        }

        var cut = 0;
        while (StringInfo.GetNextTextElementLength(text, cut) is var length && cut + length <= room)
        {
            cut += length;
        }

        // Only a pile of marks on one letter is too long to be kept whole.
        return cut >= half ? cut : char.IsLowSurrogate(text[room]) ? room - 1 : room;
    }

    private static Block? BlockAround(string text, int place)
    {
        Block? open = null;
        for (int start = 0, end; start < text.Length && (open is not null || start < place); start = end)
        {
            end = text.IndexOf('\n', start) is >= 0 and var found ? found + 1 : text.Length;
            var line = text.AsSpan(start..end).Trim();
            var rest = line is ['`' or '~', ..] ? line.TrimStart(line[0]) : line;
            var marker = line[..^rest.Length];
            if (open is null && marker.Length is >= 3 and <= LongestMarker && !rest.Contains('`'))
            {
                var language = rest.Length <= LongestLanguage && !rest.Contains(' ') ? rest : [];
                open = new(start, end, marker.ToString(), $"{marker}{language}\n") { End = text.Length + 1 };
            }
            else if (open is not null && rest.IsEmpty && marker.StartsWith(open.Marker))
            {
                if (place < end)
                {
                    return open with { BodyEnd = start, End = end };
                }

                open = null;
            }
        }

        return open;
    }

    /// <summary>A fenced block, with the line ends of both its fences.</summary>
    private sealed record Block(int Start, int BodyStart, string Marker, string Opening)
    {
        public int BodyEnd { get; init; } = int.MaxValue;

        public int End { get; init; }

        public int Length => End - Start;
    }
}
