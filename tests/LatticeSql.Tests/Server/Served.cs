using System.Net.WebSockets;
using System.Text;
using ModelContextProtocol.Client;

namespace LatticeSql.Tests.Server;

/// <summary>The <see cref="Office"/> behind a server on a free loopback port.</summary>
internal sealed class Served(Project project, LatticeServer server) : IAsyncDisposable
{
    private readonly Visitor _visitor = new(server.Url);

    public Project Project => project;

    public HttpClient Http => _visitor.Http;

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

    public Task<string> PageAsync(string path) => _visitor.PageAsync(path);

    public Task<HttpResponseMessage> SubmitAsync(string page, params (string Name, string Value)[] typed) =>
        _visitor.SubmitAsync(page, typed);

    public async ValueTask DisposeAsync()
    {
        _visitor.Dispose();
        await server.DisposeAsync();
        await project.DisposeAsync();
    }
}
