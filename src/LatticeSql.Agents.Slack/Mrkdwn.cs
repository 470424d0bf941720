using System.Text.RegularExpressions;
using Markdig;
using Markdig.Extensions.EmphasisExtras;
using Markdig.Extensions.Tables;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace LatticeSql.Agents.Slack;

/// <summary>
/// Markdown as Slack's own format. Every ping there starts with an angle bracket, so all of the text's are escaped,
/// and only a web link or an allowed ping gets new ones.
/// </summary>
internal sealed partial class Mrkdwn(string source)
{
    private const int LongestMessage = 3800;
    private const string Fence = "```";

    private static readonly string[] LinkSchemes = ["http", "https", "mailto"];

    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder()
        .DisableHtml()
        .UsePipeTables()
        .UseEmphasisExtras(EmphasisExtraOptions.Strikethrough)
        .Build();

    public static string From(string markdown, Pings allowed) => EscapedMention().Replace(
        Convert(markdown),
        found => allowed.HasFlag(KindOf(found.Groups[1].Value)) ? $"<{found.Groups[1].Value}>" : found.Value);

    /// <summary>Markdown in parts that still fit once they are converted, so no escape or link is ever cut.</summary>
    public static IReadOnlyList<string> Split(string markdown, int longest = LongestMessage) =>
    [
        .. MessageText.Split(markdown, longest).SelectMany(part =>
            Convert(part).Length <= LongestMessage || longest < 200 ? [part] : Split(part, longest / 2)),
    ];

    public static string Unescape(string text) => text.Replace("&lt;", "<").Replace("&gt;", ">").Replace("&amp;", "&");

    private static string Convert(string markdown)
    {
        try
        {
            var text = new Mrkdwn(markdown).Blocks(Markdig.Markdown.Parse(markdown, Pipeline), "\n\n");
            return string.IsNullOrWhiteSpace(text) ? Escape(markdown) : text;
        }
        catch (ArgumentException)
        {
            // It is nested too deeply for the parser.
            return Escape(markdown);
        }
    }

    private static string Escape(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    private static Pings KindOf(string mention) => mention switch
    {
        ['#', ..] => Pings.None,
        ['@', ..] => Pings.Users,
        _ => mention.Contains('^') ? Pings.Roles : Pings.Everyone,
    };

    [GeneratedRegex(@"&lt;(@[UW][A-Z0-9]+|#C[A-Z0-9]+|!subteam\^[A-Z0-9]+|!(?:here|channel|everyone))&gt;")]
    private static partial Regex EscapedMention();

    private static string Code(string text) => $"{Fence}\n{Escape(text)}\n{Fence}";

    private static string Link(string? url, string label) =>
        Uri.TryCreate(url, UriKind.Absolute, out var target) && LinkSchemes.Contains(target.Scheme)
            ? $"<{Escape(target.AbsoluteUri.Replace("|", "%7C"))}{(label == "" ? "" : "|")}{label}>"
            : string.IsNullOrEmpty(url) ? label : $"{label} ({Escape(url)})".TrimStart();

    private static string Inlines(ContainerInline? inlines, bool isPlain = false) =>
        string.Concat(inlines?.Select(inline => Spell(inline, isPlain)) ?? []);

    private static string Spell(Inline inline, bool isPlain) => inline switch
    {
        LiteralInline literal => Escape(literal.Content.ToString()),
        HtmlEntityInline entity => Escape(entity.Transcoded.ToString()),
        LineBreakInline => isPlain ? " " : "\n",
        CodeInline code => isPlain ? Escape(code.Content) : $"`{Escape(code.Content)}`",
        AutolinkInline link => isPlain || link.IsEmail ? Escape(link.Url) : Link(link.Url, ""),
        LinkInline link when !isPlain => Link(link.Url, Inlines(link, isPlain: true)),
        EmphasisInline emphasis when !isPlain => Marked(emphasis),
        DelimiterInline mark => Escape(mark.ToLiteral()) + Inlines(mark, isPlain),
        ContainerInline container => Inlines(container, isPlain),
        _ => "",
    };

    private static string Marked(EmphasisInline emphasis)
    {
        var mark = emphasis.DelimiterChar == '~' ? '~' : emphasis.DelimiterCount > 1 ? '*' : '_';
        return $"{mark}{Inlines(emphasis)}{mark}";
    }

    private string AsWritten(Block block) =>
        source[block.Span.Start..Math.Clamp(block.Span.End + 1, block.Span.Start, source.Length)].TrimEnd();

    private string Blocks(ContainerBlock blocks, string between) =>
        string.Join(between, blocks.Select(Spell).Where(text => text != ""));

    private string Spell(Block block) => block switch
    {
        HeadingBlock heading => heading.Inline?.Descendants<LinkInline>().Any() == true
            ? Inlines(heading.Inline)
            : $"*{Inlines(heading.Inline, isPlain: true)}*",
        ParagraphBlock paragraph => Inlines(paragraph.Inline),
        CodeBlock code => Code(code.Lines.ToString()),
        Table table => Code(AsWritten(table)),

        // Such as a list of sources, or a line of a log. The parser keeps these apart from the text.
        LinkReferenceDefinitionGroup definitions => Escape(string.Join('\n', definitions.Select(AsWritten))),
        QuoteBlock quote => $"> {Blocks(quote, "\n").Replace("\n", "\n> ")}",
        ListBlock list => string.Join('\n', list.OfType<ListItemBlock>().Select((item, at) => Item(list, item, at))),
        ThematicBreakBlock => "———",
        _ => "",
    };

    private string Item(ListBlock list, ListItemBlock item, int index)
    {
        var marker = list.IsOrdered ? $"{(int.TryParse(list.OrderedStart, out var first) ? first : 1) + index}." : "•";
        var parts = item.Select((block, at) => block is ListBlock && at > 0
            ? $"    {Spell(block).Replace("\n", "\n    ")}"
            : Spell(block));
        return $"{marker} {string.Join('\n', parts)}";
    }
}
