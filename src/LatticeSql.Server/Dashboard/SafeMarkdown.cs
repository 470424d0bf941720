using System.Net;
using Markdig;
using Markdig.Extensions.Tables;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace LatticeSql.Server.Dashboard;

/// <summary>
/// Markdown as HTML that runs nothing and loads nothing: its own HTML is text, and an image is a link.
/// </summary>
internal static class SafeMarkdown
{
    private static readonly MarkdownPipeline Flowing = Builder().Build();
    private static readonly MarkdownPipeline LineByLine = Builder().UseSoftlineBreakAsHardlineBreak().Build();

    public static string ToHtml(string markdown, bool joinsLines = false)
    {
        var pipeline = joinsLines ? Flowing : LineByLine;
        try
        {
            var document = Markdig.Markdown.Parse(markdown, pipeline);
            foreach (var node in document.Descendants().ToList())
            {
                Tame(node);
            }

            return document.ToHtml(pipeline);
        }
        catch (ArgumentException)
        {
            // Markdig refuses what is nested too deeply.
            return $"<pre>{WebUtility.HtmlEncode(markdown)}</pre>";
        }
    }

    private static MarkdownPipelineBuilder Builder() =>
        new MarkdownPipelineBuilder().DisableHtml().UsePipeTables().UseTaskLists();

    private static bool IsOutward(string? url) =>
        url?.Split(':')[0].ToLowerInvariant() is "http" or "https" or "mailto" && url.Contains(':');

    private static void Tame(MarkdownObject node)
    {
        switch (node)
        {
            case LinkInline link when IsOutward(link.Url):
                link.IsImage = false;
                _ = link.FirstChild ?? link.AppendChild(new LiteralInline(link.Url!));
                break;
            case LinkInline link:
                link.ReplaceBy(new ContainerInline());
                break;
            case AutolinkInline { IsEmail: false } link when !IsOutward(link.Url):
                link.ReplaceBy(new LiteralInline(link.Url));
                break;
            case Table table:
                // Alignment is written as a style, which the content security policy refuses.
                table.ColumnDefinitions.ForEach(column => column.Alignment = null);
                break;
        }
    }
}
