using System.Net.WebSockets;
using System.Text;
using System.Text.RegularExpressions;
using ModelContextProtocol.Client;

namespace LatticeSql.Tests.Server;

/// <summary>The <see cref="Office"/> behind a server on a free loopback port.</summary>
internal sealed class Served(Project project, LatticeServer server) : IAsyncDisposable
{
    public Project Project => project;

    public HttpClient Http { get; } = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = server.Url };

    public static async Task<Served> StartAsync(ServerOptions? options = null, string moreConfig = "")
    {
        var project = await Office.OpenAsync(moreConfig);
        await project.SyncAsync();
        var view = new ViewOptions { Entity = "builder", Source = "mcp" };
        options = (options ?? new()) with { Output = project.Output, Port = 0, View = view };
        return new Served(project, await LatticeServer.StartAsync(project.Db, options));
    }

    public static async Task<string> ReadAsync(WebSocket socket)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        var buffer = new byte[1 << 20];
        var length = 0;
        for (var isWhole = false; !isWhole;)
        {
            var part = await socket.ReceiveAsync(buffer.AsMemory(length), patience.Token);
            (length, isWhole) = (length + part.Count, part.EndOfMessage);
        }

        return Encoding.UTF8.GetString(buffer, 0, length);
    }

    public Task<McpClient> ConnectAsync(string? protocol = null) => McpClient.CreateAsync(
        new HttpClientTransport(new() { Endpoint = new Uri(server.Url, "mcp") }, Http),
        new McpClientOptions { ProtocolVersion = protocol });

    public async Task<ClientWebSocket> OpenLiveAsync(string page, string seen = "", string? origin = null)
    {
        var socket = new ClientWebSocket { Options = { Proxy = null } };
        socket.Options.SetRequestHeader("Origin", origin ?? $"http://{server.Url.Authority}");
        var address = $"ws://{server.Url.Authority}/live?page={Uri.EscapeDataString(page)}&seen={seen}";
        await socket.ConnectAsync(new Uri(address), CancellationToken.None);
        return socket;
    }

    public async Task<string> PageAsync(string path) => await (await Http.GetAsync(path)).Content.ReadAsStringAsync();

    /// <summary>Posts the hidden fields of a page, and some more, as a browser without scripts would.</summary>
    public async Task<HttpResponseMessage> SubmitAsync(string page, params (string Name, string Value)[] typed)
    {
        var html = await PageAsync(page);
        var fields = Regex.Matches(html, """<input type="hidden" name="([^"]*)" value="([^"]*)""")
            .Select(field => (Name: field.Groups[1].Value, field.Groups[2].Value))
            .Where(field => !field.Name.StartsWith("was:", StringComparison.Ordinal)
                || typed.Any(given => given.Name == $"set:{field.Name[4..]}"));
        var form = typed.Concat(fields).DistinctBy(field => field.Name).ToDictionary();
        return await Http.PostAsync(page.Split('?')[0], new FormUrlEncodedContent(form));
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await server.DisposeAsync();
        await project.DisposeAsync();
    }
}
