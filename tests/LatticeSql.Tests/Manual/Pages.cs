using System.Text.RegularExpressions;
using Markdig.Syntax;

namespace LatticeSql.Tests.Manual;

/// <summary>The manual's pages, and the examples on them.</summary>
internal static class Pages
{
    private static readonly string[] Folders = ["", "docs", "src"];

    public static IEnumerable<string> All =>
        Folders.SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.md")).Order();

    public static MarkdownDocument Read(string page) => Markdig.Markdown.Parse(File.ReadAllText(page));

    /// <summary>The fenced blocks of a language, each with its page's path from the root.</summary>
    public static IEnumerable<(string Page, string Text)> Blocks(string language) =>
        from page in All
        from block in Read(page).Descendants<FencedCodeBlock>()
        where block.Info == language
        select (Path.GetRelativePath(Repository.Root, page), block.Lines.ToString());

    /// <summary>An example as a whole config, with a value for each variable.</summary>
    public static string AsConfig(string yaml) =>
        (Regex.IsMatch(yaml, "^(db|data):", RegexOptions.Multiline) ? "" : "db: app.db\n")
        + Regex.Replace(yaml, @"\$\{(\w+)\}", name => name.Value.Contains("URL") ? "postgres://host/db" : "value");
}
