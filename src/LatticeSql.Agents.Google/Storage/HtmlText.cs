using System.Text;
using MimeKit.Text;

namespace LatticeSql.Agents.Google;

/// <summary>What a reader would see of some HTML.</summary>
internal static class HtmlText
{
    private static readonly HashSet<HtmlTagId> Unseen = [HtmlTagId.Script, HtmlTagId.Style, HtmlTagId.Title];

    private static readonly HashSet<HtmlTagId> Lines =
    [
        HtmlTagId.Br, HtmlTagId.P, HtmlTagId.Div, HtmlTagId.TR, HtmlTagId.LI, HtmlTagId.BlockQuote, HtmlTagId.HR,
        HtmlTagId.H1, HtmlTagId.H2, HtmlTagId.H3, HtmlTagId.H4, HtmlTagId.H5, HtmlTagId.H6, HtmlTagId.Pre,
    ];

    public static string Of(string html)
    {
        var (tokens, text, isUnseen) = (new HtmlTokenizer(new StringReader(html)), new StringBuilder(), false);
        while (tokens.ReadNextToken(out var token))
        {
            if (token is HtmlTagToken tag)
            {
                isUnseen = Unseen.Contains(tag.Id) && !tag.IsEndTag;
                text.Append(Lines.Contains(tag.Id) ? "\n" : tag.Id is HtmlTagId.TD or HtmlTagId.TH ? " " : "");
            }
            else if (token is HtmlDataToken data && !isUnseen)
            {
                text.Append(data.Data.ReplaceLineEndings(" "));
            }
        }

        return string.Join(
            '\n',
            from line in text.ToString().Split('\n')
            let words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            where words.Length > 0
            select string.Join(' ', words));
    }
}
