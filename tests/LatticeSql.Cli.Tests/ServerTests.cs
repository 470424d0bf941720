using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text.Json;

namespace LatticeSql.Cli.Tests;

public sealed class ServerTests
{
    [Theory]
    [InlineData("stdio")]
    [InlineData("http")]
    public async Task The_TypeScript_client_lists_reads_writes_and_is_refused(string transport)
    {
        using var folder = Tool.SampleFolder();
        using var server =
            transport == "http" ? Tool.Start(folder, "serve", "--port", "0", "--entity", "builder") : null;
        var target = server is null ? Tool.Path : $"{await server.AddressAsync("MCP")}";

        var script = Repository.PathOf("tests/LatticeSql.Cli.Tests/mcp-client.js");
        (await Tool.RunAsync("node", folder, script, target)).Succeeded();

        Assert.Equal("builder", folder.Sql("SELECT agent_id FROM task WHERE title = 'From TypeScript'", "team.db"));
    }

    [Theory]
    [InlineData("mcp", null)]
    [InlineData("mcp", "TERM")]
    [InlineData("mcp", "INT")]
    [InlineData("mcp", "HUP")]
    [InlineData("serve", "TERM")]
    [InlineData("serve", "HUP")]
    public async Task A_server_ends_well_with_a_page_open_and_frees_its_port(string command, string? signal)
    {
        using var folder = Tool.SampleFolder();
        using var server = Tool.Start(folder, command, "--port", "0");
        var url = await server.AddressAsync();
        using var page = new ClientWebSocket { Options = { Proxy = null } };
        await page.ConnectAsync(new Uri($"ws://{url.Authority}/live?page=/"), CancellationToken.None);

        if (signal is null)
        {
            server.Input.Close();
        }

        var outcome = await (signal is null ? server.EndAsync() : server.SignalAsync(signal));

        Assert.Equal("", outcome.Succeeded().Output);
        Assert.DoesNotContain("Error", outcome.Errors);
        using var next = new TcpListener(IPAddress.Loopback, url.Port);
        next.Start();
    }

    [Fact]
    public async Task On_a_busy_port_mcp_takes_another_and_serve_fails()
    {
        using var folder = Tool.SampleFolder();
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var port = $"{((IPEndPoint)holder.LocalEndpoint).Port}";

        using var server = await StdioClient.StartAsync(folder, "--port", port);
        var url = await server.AddressAsync();

        Assert.Contains($"Port {port} is busy, so this server took port {url.Port}.", server.Errors);
        (await Tool.RunAsync(folder, "serve", "--port", port)).FailedWith("give another --port");
    }

    [Theory]
    [InlineData("LATTICE_TOKEN", "--host", "0.0.0.0")]
    [InlineData("nobody", "--entity", "nobody")]
    [InlineData("lattice init", "--config", "missing.yml")]
    public async Task A_failure_leaves_standard_output_empty(string cause, params string[] flags)
    {
        using var folder = Tool.SampleFolder();

        var outcome = await Tool.RunAsync(folder, ["mcp", .. flags]);

        outcome.FailedWith(cause);
        Assert.Equal("", outcome.Output);
    }

    [Fact]
    public async Task A_wrong_flag_leaves_standard_output_empty()
    {
        using var folder = Tool.SampleFolder();

        var outcome = await Tool.RunAsync(folder, "mcp", "--prot", "1");

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
    }

    [Fact]
    public async Task Two_servers_on_one_workspace_lose_no_write()
    {
        using var folder = Tool.SampleFolder();
        var servers = await Task.WhenAll(
            StdioClient.StartAsync(folder, "--no-web"), StdioClient.StartAsync(folder, "--no-web"));
        using Tool first = servers[0], second = servers[1];

        await Task.WhenAll(servers.Select(async (server, number) =>
        {
            for (var i = 0; i < 25; i++)
            {
                await server.AddTaskAsync($"Written {number}-{i}");
            }
        }));

        await Team.UntilAsync(() => folder.Has("context/agents/builder/TASKS.md")
            && folder.Read("context/agents/builder/TASKS.md").Split("Written").Length == 51);
        Assert.Equal(50, (await Tool.RunAsync(folder, "history", "--limit", "99", "--json")).Json.GetArrayLength());
        Assert.All(servers, server => Assert.Equal("", server.Errors));
        Assert.All(
            (first.Output + second.Output).TrimEnd().Split('\n'),
            line => Assert.Equal("2.0", JsonElement.Parse(line).GetProperty("jsonrpc").GetString()));
    }

    [Fact]
    public async Task Open_hands_the_address_to_the_desktop_and_keeps_its_output_off_the_protocol()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It stands in for xdg-open.");
        using var folder = Tool.SampleFolder();
        var opener = folder.Write("bin/xdg-open", "#!/bin/sh\necho noise\necho \"$1\" >opening\nmv opening opened\n");
        (await Tool.RunAsync("chmod", folder, "+x", opener)).Succeeded();
        var path = $"PATH={folder["bin"]}:{Environment.GetEnvironmentVariable("PATH")}";

        using var server = Tool.Start("env", folder, path, Tool.Path, "mcp", "--port", "0", "--open");

        await Team.UntilAsync(() => folder.Has("opened"));
        Assert.Equal($"{await server.AddressAsync()}\n", folder.Read("opened"));
        Assert.Equal("", (await server.SignalAsync("TERM")).Output);
    }
}
