using CsCheck;
using Markdig;
using Markdig.Extensions.Tables;
using Markdig.Syntax;

namespace LatticeSql.Tests.Rendering;

public sealed class EscapingTests
{
    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder().UsePipeTables().Build();

    private static readonly Gen<string> Values = Pieces.Joined(
        most: 6,
        "\n", "\n", "\r", "\r\n", " ", "  ", "\t", "# ", "#", "- ", "-", "---", "===", "|", "\\", "> ", "1. ", "* ",
        "```", "x", "x", "v: ", "<!--");

    [Fact]
    public async Task No_value_forges_a_row_a_heading_or_a_field()
    {
        var sections = new EntitySections { Header = "", RowHeading = "{{v}}", Metadata = ["v"], Body = "{{v}}" };
        var two = Source.Sql("SELECT 1 AS id, :v AS v UNION ALL SELECT 2, 'last'");
        await using var project = await Project.OpenAsync("", "CREATE TABLE t (id INTEGER PRIMARY KEY, v)", builder =>
            builder.Options(options => options with { Sanitize = false }).Context("t", context => context
                .File("list", two, Template.List with { FormatRow = "{{v}}" })
                .File("liquid", two, Template.Liquid("{% for r in rows %}- {{ r.v }}\n{% endfor %}"))
                .File("table", two, Template.Table)
                .File("detail", two, Template.Detail)
                .File("sections", two, sections)));
        List<string> values = [];
        Seeded.Check(Values, 250, values.Add);
        foreach (var value in values)
        {
            await project.Db.Table("t").InsertAsync(new { v = value });
        }

        await project.RenderAsync();

        Assert.All(Enumerable.Range(1, values.Count), id =>
        {
            foreach (var name in (string[])["list", "liquid"])
            {
                Check(name, list => list is [ListBlock { Count: 2 }] && Headings(list) == 0);
            }

            Check("table", table => table is [Table { Count: 3 } rows] && rows.All(row => ((TableRow)row).Count == 2));
            Check("detail", detail => Headings(detail) == 2);
            Check("sections", document => Headings(document) == 3);
            Assert.Equal(2, project[$"t/{id}/detail"].Split("\nv: ").Length - 1);

            void Check(string name, Func<MarkdownDocument, bool> holds)
            {
                var text = project[$"t/{id}/{name}"];
                text = name == "sections" ? text[text.IndexOf("\n# t", StringComparison.Ordinal)..] : text;
                Assert.True(holds(Markdig.Markdown.Parse(text, Pipeline)), Row.From(new { name, text }).ToString());
            }
        });
    }

    private static int Headings(MarkdownDocument document) => document.Descendants<HeadingBlock>().Count();
}
