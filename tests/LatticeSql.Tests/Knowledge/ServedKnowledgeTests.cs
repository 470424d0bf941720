using System.Text.Json;
using LatticeSql.Tests.Server;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;

namespace LatticeSql.Tests.Knowledge;

public sealed class ServedKnowledgeTests
{
    [Fact]
    public async Task A_model_saves_finds_and_reads_in_bounded_parts_and_cannot_delete()
    {
        await using var shelf = await Shelf.OpenAsync();
        await using var served = await Served.StartAsync(new ServerOptions().WithKnowledge(shelf.Knowledge));
        await using var client = await served.ConnectAsync();
        var content = string.Concat(Enumerable.Repeat("An \"okapi\" 🦆\n", 3000));
        var relationships = new[] { new { source = "Okapi", relation = "IS", target = "Giraffid" } };

        var saved = await CallAsync(client, "kb_save", new { title = "Zoo", content, relationships });
        var (id, read) = (saved.GetProperty("id").GetString(), "");
        while (read.Length < content.Length)
        {
            read += (await CallAsync(client, "kb_get", new { id, from = read.Length })).GetProperty("content");
        }

        Assert.Equal(content, read);
        Assert.Contains(id!, $"{await CallAsync(client, "kb_search", new { query = "giraffid" })}");
        Assert.Contains("Giraffid", $"{await CallAsync(client, "kb_graph", new { entity = "okapi" })}");
        Assert.Contains(
            "near duplicate", $"{await CallAsync(client, "kb_save", new { title = "zoo", entities = "[]" })}");
        Assert.DoesNotContain("kb_delete", (await client.ListToolsAsync()).Select(tool => tool.Name));
    }

    [Fact]
    public async Task Pages_show_text_as_text_follow_another_database_and_restore()
    {
        const string Markup = "<script>alert(1)</script>";
        await using var shelf = await Shelf.OpenAsync();
        await using var served = await Served.StartAsync(new ServerOptions().WithKnowledge(shelf.Knowledge));
        using var socket = await served.OpenLiveAsync("/knowledge");
        Assert.Contains("Nothing is stored yet", await Served.ReadAsync(socket));

        var id = (await shelf.AddAsync(Markup, $"a {Markup} {Markup}", "a TO a", "b TO a", $"b TO {Markup}")).Id;
        Assert.Contains(id, await Served.ReadAsync(socket));
        await shelf.Knowledge.UpdateAsync(id, new() { Summary = Markup });

        string[] pages =
        [
            "/knowledge?q=alert", $"/knowledge?id={id}", $"/knowledge?id={id}&show=history", "/entities",
            "/entities?name=A&depth=3",
        ];
        foreach (var page in pages)
        {
            var html = await served.Http.GetStringAsync(page);
            Assert.Contains("&lt;script&gt;alert", html);
            Assert.DoesNotContain(Markup, html);
        }

        (await served.SubmitAsync(pages[2], ("version", "1"))).EnsureSuccessStatusCode();
        Assert.Null((await shelf.Knowledge.GetAsync(id)).Summary);
    }

    [Fact]
    public async Task In_an_applications_database_the_usual_tools_do_not_reach_it()
    {
        await using var served = await Served.StartAsync();
        var knowledge = await KnowledgeBase.OpenInAsync(served.Project.Db);
        await knowledge.CreateAsync(new() { Title = "Okapi" });
        await using var client = await served.ConnectAsync();

        Assert.DoesNotContain("kapi", $"{await CallAsync(client, "search", new { query = "okapi" })}");
        Assert.True((await client.CallToolAsync("query", Arguments(new { table = "kb_document" }))).IsError);
    }

    private static Dictionary<string, object?> Arguments(object values) => Row.From(values).ToDictionary();

    private static async Task<JsonElement> CallAsync(McpClient client, string tool, object arguments)
    {
        var result = await client.CallToolAsync(tool, Arguments(arguments));
        var text = Assert.IsType<TextContentBlock>(Assert.Single(result.Content)).Text;
        Assert.False(result.IsError, text);
        return JsonElement.Parse(text);
    }
}
