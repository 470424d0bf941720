using System.Text;
using System.Text.Json;
using System.Threading.Channels;
using CsCheck;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;

namespace LatticeSql.Tests.Server;

public sealed class McpTests
{
    private const string Tasks = "lattice://files/agents/builder/TASKS.md";

    [Fact]
    public async Task The_definitions_fit_in_8000_characters()
    {
        await using var served = await Served.StartAsync();
        await using var client = await served.ConnectAsync();

        var tools = (await client.ListToolsAsync()).Select(tool => tool.ProtocolTool).ToList();

        Assert.Equal(
            ["schema", "query", "search", "context", "write", "reward", "history", "show", "selection"],
            tools.Select(tool => tool.Name));
        Assert.InRange(JsonSerializer.Serialize(tools, McpJsonUtilities.DefaultOptions).Length, 1, 8000);
    }

    [Theory]
    [InlineData("2025-06-18")]
    [InlineData("2026-07-28")]
    public async Task A_client_is_told_of_a_changed_file_and_reads_it(string protocol)
    {
        await using var served = await Served.StartAsync();
        await using var client = await served.ConnectAsync(protocol);
        var told = Channel.CreateUnbounded<JsonRpcNotification>();
        using var end = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        await using var updates = client.RegisterNotificationHandler(
            NotificationMethods.ResourceUpdatedNotification, told.Writer.WriteAsync);
        await using var acknowledgements = client.RegisterNotificationHandler(
            NotificationMethods.SubscriptionsAcknowledgedNotification, told.Writer.WriteAsync);
        if (protocol == "2026-07-28")
        {
            var wanted =
                new SubscriptionsListenRequestParams { Notifications = new() { ResourceSubscriptions = [Tasks] } };
            _ = client.SendRequestAsync<SubscriptionsListenRequestParams, EmptyResult>(
                RequestMethods.SubscriptionsListen, wanted, cancellationToken: end.Token).AsTask();
            await told.Reader.ReadAsync(end.Token);
        }
        else
        {
            await client.SubscribeToResourceAsync(Tasks);
        }

        served.Project.Sql("UPDATE task SET title = 'Changed elsewhere' WHERE id = 1");

        Assert.Equal(Tasks, (string?)(await told.Reader.ReadAsync(end.Token)).Params!["uri"]);
        var read = Assert.Single((await client.ReadResourceAsync(Tasks)).Contents);
        Assert.Equal("- Changed elsewhere", ((TextResourceContents)read).Text);
        await end.CancelAsync();
    }

    [Theory]
    [InlineData("lattice://files/../lattice.config.yml")]
    [InlineData("lattice://files/agents/builder/%2e%2e/%2e%2e/%2e%2e/app.db")]
    [InlineData("lattice://files/.lattice/manifest.json")]
    [InlineData("lattice://files/agents/builder/PIN.md")]
    [InlineData("lattice://files/person/p2/PERSON.md")]
    [InlineData("lattice://files/%00")]
    public async Task Only_the_rendered_files_that_hold_no_secret_are_resources(string uri)
    {
        await using var served = await Served.StartAsync();
        await using var client = await served.ConnectAsync();

        var error = await Assert.ThrowsAnyAsync<McpException>(() => client.ReadResourceAsync(uri).AsTask());

        Assert.Contains("no such file", error.Message);
        Assert.DoesNotContain(uri, (await client.ListResourcesAsync()).Select(resource => resource.Uri));
    }

    [Fact]
    public async Task Every_line_gets_one_answer_whatever_stands_between_them()
    {
        await using var project = await Office.OpenAsync("limits: { messageBytes: 5000 }");
        var junk = Gen.OneOf(
            "{", "[]", "null", "17", "é", "{\"jsonrpc\":\"2.0\"}", new string('[', 300), new string('x', 200_000));
        var input = new StringBuilder("\uFEFF");
        var count = 0;
        Seeded.Check(
            Gen.Select(junk, Gen.OneOf("\n", "\r\n", "\n\n")),
            40,
            line => input.Append(line.Item1 + line.Item2 + $$"""{"jsonrpc":"2.0","id":{{count++}},"method":"ping"}""")
                .Append(count < 40 ? line.Item2 : ""));
        using var output = new MemoryStream();

        await LatticeServer.RunAsync(
            project.Db,
            new MemoryStream(Encoding.UTF8.GetBytes(input.ToString())),
            output,
            new() { HasDashboard = false, Output = project.Output });

        var ids = Encoding.UTF8.GetString(output.ToArray()).TrimEnd().Split('\n')
            .ToLookup(line => JsonElement.Parse(line).GetProperty("id").GetRawText());
        Assert.Equal(40, ids["null"].Count());
        Assert.All(Enumerable.Range(0, 40), id => Assert.Contains("result", Assert.Single(ids[$"{id}"])));
    }

    [Fact]
    public async Task Writes_that_are_sent_without_waiting_land_in_their_order()
    {
        await using var project = await Office.OpenAsync();
        var calls = Enumerable.Range(0, 30).Select(id => JsonSerializer.Serialize(new
        {
            jsonrpc = "2.0",
            id,
            method = "tools/call",
            @params = new
            {
                name = "write",
                arguments = new { op = "create", table = "task", fields = new { title = id } },
            },
        }));
        var options =
            new ServerOptions { HasDashboard = false, Output = project.Output, View = new() { Entity = "builder" } };

        await LatticeServer.RunAsync(
            project.Db, new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', calls))), Stream.Null, options);

        var stored = (await project.Db.Table("task").QueryAsync(Query.All.Skip(2)))
            .Select(task => task.Get<int>("title"));
        Assert.Equal(Enumerable.Range(0, 29), stored.Take(29));
    }
}
