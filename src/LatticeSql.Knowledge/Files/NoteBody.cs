using System.Text.RegularExpressions;
using LatticeSql.Knowledge.Graph;
using Markdig;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace LatticeSql.Knowledge.Files;

/// <summary>What a note's Markdown says of the note: its heading, and its <c>[[links]]</c> outside code.</summary>
internal sealed partial class NoteBody
{
    private static readonly MarkdownPipeline Pipeline =
        new MarkdownPipelineBuilder().UsePreciseSourceLocation().Build();

    public NoteBody(string markdown)
    {
        var document = Parse(markdown);
        Heading =
            document.OfType<HeadingBlock>().FirstOrDefault() is { Level: 1, Inline: { FirstChild: not null } words }
            ? Names.OrNull(markdown[words.FirstChild.Span.Start..(words.LastChild!.Span.End + 1)].Trim())
            : null;

        var prose = markdown.ToCharArray();
        foreach (var code in document.Descendants().Where(node => node is CodeBlock or CodeInline))
        {
            var start = Math.Clamp(code.Span.Start, 0, prose.Length);
            prose.AsSpan(start, Math.Clamp(code.Span.Length, 0, prose.Length - start)).Fill('\n');
        }

        Links =
        [
            .. Link().Matches(new string(prose))
                .Select(
                    link => (IsEmbed: link.Value[0] == '!', Target: link.Groups["target"].Value.TrimEnd('\\').Trim()))
                .Where(link => link.Target.Length > 0)
                .Where(link => !link.IsEmbed || !Path.HasExtension(link.Target) || NoteFolder.IsNote(link.Target))
                .Select(link => NoteFolder.IsNote(link.Target) ? Path.ChangeExtension(link.Target, null) : link.Target)
                .Where(target => !string.IsNullOrWhiteSpace(target)),
        ];
    }

    /// <summary>The first heading, if it is of the first level.</summary>
    public string? Heading { get; }

    /// <summary>The targets, without their labels and anchors. An embedded picture is none.</summary>
    public IReadOnlyList<string> Links { get; }

    private static MarkdownDocument Parse(string markdown)
    {
        try
        {
            return Markdig.Markdown.Parse(markdown, Pipeline);
        }
        catch (ArgumentException)
        {
            // Markdig refuses what is nested too deeply.
            return [];
        }
    }

    // A # at the end of a name, as in C#, starts no anchor.
    [GeneratedRegex(@"!?\[\[(?<target>(?:[^\[\]|#\n]|#(?=[\]|\s]))*)(?:[#|][^\[\]\n]*)?\]\]")]
    private static partial Regex Link();
}
