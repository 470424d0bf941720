namespace LatticeSql.Rendering.Text;

/// <summary>What Markdown makes of the start of a line.</summary>
internal static class LineStart
{
    private const int TabWidth = 4;

    private static readonly string[] UnendingHtml = ["<!", "<?", "<pre", "<script", "<style", "<textarea"];

    /// <summary>Whether a text that starts with this character can be anything but a paragraph.</summary>
    public static bool MayBeMark(char first) => !char.IsLetter(first);

    /// <summary>How many characters of a line are indentation, quote marks and list markers.</summary>
    public static int MarkersLength(ReadOnlySpan<char> line)
    {
        var rest = line.TrimStart(" \t>");
        while (AfterListMarker(rest) is [' ' or '\t', ..] after)
        {
            rest = after.TrimStart(" \t>");
        }

        return line.Length - rest.Length;
    }

    /// <summary>The column in which a line's own text starts, or a later one.</summary>
    public static int TextColumn(ReadOnlySpan<char> line)
    {
        // With a final space, a marker that ends the line counts too.
        var spaced = line is [] or [.., ' '] ? line : $"{line} ";
        var markers = spaced[..MarkersLength(spaced)];
        return markers.Length + (markers.Count('\t') * TabWidth);
    }

    public static bool IsHeading(ReadOnlySpan<char> text) => text is ['#', ..] && EndsMarks(text.TrimStart('#'));

    /// <summary>Whether it is a list item, a table's row, a rule, a fence or HTML that hides what follows.</summary>
    public static bool IsBlock(ReadOnlySpan<char> text) => text switch
    {
        ['|', ..] => true,
        ['`' or '~', ..] => text.Length - text.TrimStart(text[0]).Length >= 3,
        ['-' or '*' or '+' or '_' or '=', ..] => EndsMarks(text.TrimStart(text[0])),
        ['<', ..] => IsUnendingHtml(text),
        _ => false,
    };

    private static bool EndsMarks(ReadOnlySpan<char> rest) => rest.IsEmpty || char.IsWhiteSpace(rest[0]);

    private static ReadOnlySpan<char> AfterListMarker(ReadOnlySpan<char> text)
    {
        var afterDigits = text.TrimStart("0123456789");
        return text is ['-' or '*' or '+', ..] ? text[1..]
            : afterDigits.Length < text.Length && afterDigits is ['.' or ')', ..] ? afterDigits[1..]
            : [];
    }

    private static bool IsUnendingHtml(ReadOnlySpan<char> text)
    {
        foreach (var opening in UnendingHtml)
        {
            if (text.StartsWith(opening, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}
