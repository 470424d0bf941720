using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LatticeSql.Cli.Tests;

/// <summary>
/// The dashboard of <c>lattice mcp</c> in Chromium: the one on the path, or that LATTICE_BROWSER names.
/// </summary>
public sealed class BrowserTests : IAsyncLifetime
{
    private readonly TempFolder _folder = Tool.SampleFolder();
    private readonly List<string> _complaints = [];
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;
    private IPage _page = null!;
    private Tool _server = null!;
    private Uri _url = null!;

    public async ValueTask InitializeAsync()
    {
        var name = Environment.GetEnvironmentVariable("LATTICE_BROWSER") ?? "chromium";
        var folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = folders.Select(folder => Path.Combine(folder, name)).First(File.Exists) });
        _page = await _browser.NewPageAsync();
        _page.PageError += (_, error) => _complaints.Add(error);
        _page.Console += (_, message) => _complaints.Add(message.Text);
        SetDefaultExpectTimeout(30_000);
        _server = await StdioClient.StartAsync(_folder, "--port", "0");
        _url = await _server.AddressAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
        _server.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_write_appears_without_a_reload_stays_text_and_is_undone()
    {
        const string Title = "<script>window.ran = true</script><img src=x onerror='window.ran = true'>";
        await OpenAsync("activity");
        await _page.EvaluateAsync("window.stayed = true");

        await _server.AddTaskAsync(Title);
        await Expect(_page.GetByText(Title)).ToBeVisibleAsync();
        await _page.GetByLabel("Undo change 1").ClickAsync();

        await Expect(_page.Locator("#change-1")).ToContainTextAsync("Undone");
        Assert.Equal(3L, _folder.Sql("SELECT count(*) FROM task", "team.db"));
        Assert.True(await _page.EvaluateAsync<bool>("window.stayed && !window.ran"));
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task A_conflict_is_shown_side_by_side_and_settled()
    {
        const string File = "context/agents/builder/AGENT.md";
        await Team.UntilAsync(() => _folder.Has(File));
        await OpenAsync("conflicts");
        await _server.SignalAsync("TERM");
        await Expect(_page.Locator("#connection")).ToHaveTextAsync("Reconnecting");
        _folder.Write(File, _folder.Read(File).Replace("Writes and fixes the code.", "Leads."));
        _folder.Sql("UPDATE agent SET role = 'Follows.' WHERE id = 'builder'", "team.db");
        _server.Dispose();
        _server = await StdioClient.StartAsync(_folder, "--port", $"{_url.Port}");

        await Expect(_page.Locator("td.old")).ToHaveTextAsync("role: Follows.");
        await Expect(_page.Locator("td.new")).ToHaveTextAsync("role: Leads.");
        await _page.GetByText("Take the ticked fields").ClickAsync();

        await Expect(_page.GetByText("No conflicts")).ToBeVisibleAsync();
        await Team.UntilAsync(() => _folder.Read(File).Contains("role: Leads."));
    }

    [Fact]
    public async Task A_row_is_edited_by_keyboard_while_another_field_changes()
    {
        await OpenAsync("table?table=task");
        await _page.Keyboard.PressAsync("j");
        await _page.Keyboard.PressAsync("Enter");
        await _page.GetByLabel("title").FillAsync("Typed by hand");

        _folder.Sql("UPDATE task SET status = 'blocked' WHERE id = 't1'", "team.db");
        await Expect(_page.GetByLabel("status")).ToHaveValueAsync("blocked");
        await _page.Keyboard.PressAsync("Control+Enter");

        await Expect(_page.GetByText("Saved.")).ToBeVisibleAsync();
        Assert.Equal("Typed by hand blocked", _folder.Sql("SELECT title || ' ' || status FROM task", "team.db"));
    }

    [Fact]
    public async Task The_agent_shows_rows_and_reads_back_what_was_ticked()
    {
        await OpenAsync("");
        await _server.CallAsync("show", new { markdown = "![A chart](http://127.0.0.1:1/a.png)", table = "task" });
        await Expect(_page.GetByRole(AriaRole.Link, new() { Name = "A chart" })).ToBeVisibleAsync();

        await _page.GetByLabel("Select row 2").CheckAsync();

        var selection = await _server.CallAsync("selection", new { wait = 20 });
        Assert.Contains("Index the orders table", selection);
        Assert.DoesNotContain("login", selection);
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task No_page_is_wider_than_a_phone()
    {
        await _server.AddTaskAsync(new string('w', 300));
        await _page.SetViewportSizeAsync(360, 700);

        foreach (var path in new[] { "", "activity", "files", "table?table=task", "row?table=task&key=t1" })
        {
            await OpenAsync(path);
            Assert.Equal(360, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        }

        Assert.Empty(_complaints);
    }

    private async Task OpenAsync(string path)
    {
        await _page.GotoAsync($"{_url}{path}");
        await Expect(_page.Locator("#connection")).ToHaveTextAsync("Live");
    }
}
