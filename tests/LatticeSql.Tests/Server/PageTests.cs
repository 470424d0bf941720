using System.Net;
using System.Text.RegularExpressions;
using CsCheck;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;

namespace LatticeSql.Tests.Server;

public class PageTests
{
    [Theory]
    [InlineData("/", "task.agent_id → agent.id")]
    [InlineData("/activity", "[encrypted]")]
    [InlineData("/files?path=agents/builder", "holds decrypted values")]
    [InlineData("/files?path=../", "There is no such folder")]
    [InlineData("/table?table=agent", "builds")]
    [InlineData("/table?table=agent&q=SECRE", "No row matches")]
    [InlineData("/table?table=agent&where=contains:token:S", "has no column")]
    [InlineData("/table?table=task&q=test", "Test login")]
    [InlineData("/table?table=task&column=id&op=gte&value=2", "1 matching row")]
    [InlineData("/table?table=task&sort=-title&skip=1", "Fix login")]
    [InlineData("/table?table=_lattice_history", "There is no table")]
    [InlineData("/row?table=agent&key=builder", "[encrypted]")]
    [InlineData("/refused", "Nothing was refused")]
    [InlineData("/conflicts", "No conflicts")]
    [InlineData("/nowhere", "There is no such page")]
    public async Task A_page_shows_its_subject_and_no_hidden_or_encrypted_value(string path, string expected)
    {
        await using var served = await Served.StartAsync();

        var page = WebUtility.HtmlDecode(await served.PageAsync(path));

        Assert.Contains(expected, page);
        Assert.DoesNotMatch("SECRET (token|pin|pay)", page);
    }

    [Fact]
    public async Task A_refused_entry_is_listed_with_its_reason()
    {
        await using var served = await Served.StartAsync();
        using var socket = await served.OpenLiveAsync("/refused");

        served.Project.Append(Sessions.Create("Not allowed here"));

        await Team.UntilAsync(async () => (await Served.ReadAsync(socket)).Contains("agents/builder/SESSION.md:1"));
        Assert.Contains("task", Assert.Single(await served.Project.Db.History.RejectedAsync()).Reason);
    }

    [Fact]
    public async Task A_form_does_not_overwrite_what_changed_while_the_person_typed()
    {
        await using var served = await Served.StartAsync();
        const string Page = "/row?table=task&key=1";
        var was = Regex.Match(await served.PageAsync(Page), """name="was:title" value="(\w+)""").Groups[1].Value;
        (await served.SubmitAsync(Page, ("set:title", "First\r\nedit"))).EnsureSuccessStatusCode();

        var late = await served.SubmitAsync(Page, ("set:title", "Second edit"), ("was:title", was));

        Assert.Contains("while you were typing", await late.Content.ReadAsStringAsync());
        Assert.Equal("First\nedit", served.Project.Sql("SELECT title FROM task WHERE id = 1"));
        Assert.Equal("dashboard", (await served.Project.Db.History.ListAsync("task")).Single().Source);
    }

    [Fact]
    public async Task A_page_that_was_away_is_caught_up_while_another_reads_nothing()
    {
        await using var served = await Served.StartAsync();
        using var stalled = await served.OpenLiveAsync("/files?path=agents/builder");
        var seen = Regex.Match(await served.PageAsync("/table?table=task"), "data-version=\"([^\"]+)").Groups[1].Value;
        for (var i = 0; i < 50; i++)
        {
            await served.Project.Db.Table("task").UpdateAsync(1, new { title = $"Step {i} {new string('x', 50_000)}" });
        }

        using var back = await served.OpenLiveAsync("/table?table=task", seen);

        Assert.Contains("Step 49", await Served.ReadAsync(back));
    }

    [Fact]
    public async Task A_saved_config_or_template_shows_on_the_open_page()
    {
        await using var served = await Served.StartAsync();
        using var socket = await served.OpenLiveAsync("/files?path=agents/builder");
        var config =
            Office.Config.Replace("""{ template: default-list, formatRow: "{{title}}" }""", "{ liquidFile: t }");

        served.Project.Folder.Write("t", "First {{ rows[0].title }}");
        served.Project.Configure(config);
        await Team.UntilAsync(async () => (await Served.ReadAsync(socket)).Contains("First Fix login"));
        served.Project.Folder.Write("t", "Then {{ rows[0].title }}");
        await Team.UntilAsync(async () => (await Served.ReadAsync(socket)).Contains("Then Fix login"));
        served.Project.Configure("entitys: {}");
        await Team.UntilAsync(async () => (await Served.ReadAsync(socket)).Contains("entitys"));

        Assert.Contains("Then Fix login", await served.PageAsync("/files?path=agents/builder"));
    }

    [Fact]
    public async Task No_markdown_brings_a_tag_or_an_address_that_runs_or_loads()
    {
        await using var served = await Served.StartAsync();
        await using var client = await served.ConnectAsync();
        List<string> texts = [];
        var pieces = Gen.OneOf(
            "<script>", "<img src=x>", "![", "[", "](", ")", "]", ": ", "<", ">", "javascript:x", "&#106;avascript:x",
            "https://pictures.example/a.png", "//pictures.example", "data:text/html,x", "\" onload=\"", "\n", "\n\n",
            "```", "|-:|", "|", "a", " ", "*", "{#id}");
        Seeded.Check(pieces.List[400], 40, list => texts.Add(string.Concat(list)));

        foreach (var markdown in texts.Append("![a](https://pictures.example/a.png) [b](javascript:x) <b>"))
        {
            await client.CallToolAsync("show", new Dictionary<string, object?> { ["markdown"] = markdown });
            var html = (await served.PageAsync("/refused")).Split("data-selectable>")[1].Split("</div>")[0];
            Assert.All(
                Regex.Matches(html, "<[^>]*>"),
                tag => Assert.Matches(
                    """^</?(p|br /|hr /|em|strong|pre|[ou]l|li|blockquote|h\d|t(able|head|body|[rhd])|code|a)"""
                    + """( class="language-[^"]*"| href="(https?|mailto):[^"]*"| title="[^"]*")*>$""",
                    tag.Value));
        }
    }

    [Fact]
    public async Task A_package_adds_a_page_that_is_listed_and_live()
    {
        await using var served = await Served.StartAsync(new() { Pages = [new("/count", "Count", typeof(CountPage))] });
        using var socket = await served.OpenLiveAsync("/count");
        Assert.Contains("There are 2 tasks", await Served.ReadAsync(socket));

        served.Project.Sql("DELETE FROM task");

        Assert.Contains("There are 0 tasks", await Served.ReadAsync(socket));
        Assert.Contains("href=\"/count\"", await served.PageAsync("/"));
    }

    private sealed class CountPage(PageRequest request) : ComponentBase
    {
        private long _count;

        protected override async Task OnInitializedAsync() => _count = await request.View.CountAsync("task", Query.All);

        protected override void BuildRenderTree(RenderTreeBuilder builder) =>
            builder.AddContent(0, $"There are {_count} tasks");
    }
}
