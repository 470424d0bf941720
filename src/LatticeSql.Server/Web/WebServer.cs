using System.Net;
using System.Net.Sockets;
using LatticeSql.Server.Dashboard;
using LatticeSql.Server.Mcp;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using ModelContextProtocol.AspNetCore;

namespace LatticeSql.Server.Web;

/// <summary>
/// Kestrel on one port, with the dashboard and perhaps MCP. It reads no settings and handles no signals.
/// </summary>
internal sealed class WebServer(WebApplication app, Uri url) : IAsyncDisposable
{
    private const string McpPath = "/mcp";
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromMilliseconds(400);

    public Uri Url => url;

    /// <param name="workspace">What it serves.</param>
    /// <param name="mcp">Null if the client is on stdio.</param>
    /// <param name="cancellationToken">Gives up.</param>
    public static async Task<WebServer> StartAsync(
        Workspace workspace, McpHandlers? mcp, CancellationToken cancellationToken)
    {
        var (options, logger) = (workspace.Options, workspace.Logger);
        var port = options.Port ?? ServerOptions.DefaultPort;
        var web = await TryStartAsync(workspace, mcp, port, cancellationToken);
        if (web is null && (mcp is null || options.Port is null))
        {
            web = await TryStartAsync(workspace, mcp, 0, cancellationToken);
            logger.OtherPort(port, web?.Url.Port ?? 0);
        }

        if (web is null)
        {
            throw new LatticeException($"Port {port} is in use. Stop the program that has it, or give another --port.");
        }

        if (mcp is not null)
        {
            logger.Mcp(web.Url);
        }

        if (options.HasDashboard)
        {
            logger.Dashboard(web.Url);
            workspace.Board.Address.TrySetResult(web.Url);
            _ = options.OpensBrowser ? Browser.OpenAsync(web.Url, logger) : null;
        }

        return web;
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(LongestGoodbye);
        await app.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await app.DisposeAsync();
    }

    /// <returns>Null if the port is busy.</returns>
    private static async Task<WebServer?> TryStartAsync(
        Workspace workspace, McpHandlers? mcp, int port, CancellationToken cancellationToken)
    {
        var address = workspace.Options.Host;
        var app = Build(workspace, mcp, new IPEndPoint(address, port));
        try
        {
            await app.StartAsync(cancellationToken);
            var isAny = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
            var reached = new IPEndPoint(isAny ? IPAddress.Loopback : address, new Uri(app.Urls.Single()).Port);
            return new WebServer(app, new Uri($"http://{reached}/"));
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            return error.InnerException is AddressInUseException ? null : throw new LatticeException(
                $"Cannot listen on port {port} of {address}: {error.GetBaseException().Message}. "
                + "Give an address of this machine, and a port above 1023.",
                error);
        }
    }

    private static WebApplication Build(Workspace workspace, McpHandlers? mcp, IPEndPoint endpoint)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = workspace.Db.Options.MessageBytes;
            kestrel.Listen(endpoint);
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, BorrowedLifetime>();
        PageRenderer.AddServices(builder.Services, workspace);
        if (mcp is not null)
        {
            builder.Services.AddMcpServer().WithHttpTransport(transport => Configure(transport, mcp));
        }

        var (app, gate) = (builder.Build(), new Gate(workspace.Options));
        app.Use(gate.AdmitAsync);
        app.Use((http, next) => GuardAsync(workspace, http, next));
        app.UseWebSockets(new() { KeepAliveInterval = LiveSocket.Patience, KeepAliveTimeout = LiveSocket.Patience });
        if (workspace.Options.HasDashboard)
        {
            var site = new Site(workspace, gate, app.Services, app.Lifetime.ApplicationStopping);
            app.Use((http, next) => http.Request.Path.StartsWithSegments(McpPath) ? next(http) : site.ServeAsync(http));
        }

        if (mcp is not null)
        {
            app.Use((http, next) => gate.HasBearer(http.Request) ? next(http) : ChallengeAsync(http));
            app.MapMcp(McpPath);
        }

        return app;
    }

    private static void Configure(HttpServerTransportOptions transport, McpHandlers mcp)
    {
        // A client of the older protocol needs a session to be told of changes.
        transport.SessionMode = HttpServerSessionMode.StatefulForInitializeClients;
        transport.ConfigureSessionOptions = (http, options, _) =>
        {
            var connection = new McpConnection(mcp);
            connection.Configure(options);
            http.Features.Set(connection);
            return Task.CompletedTask;
        };
#pragma warning disable MCPEXP002 // Nothing else tells when a session ends.
        transport.RunSessionHandler = (http, server, cancellationToken) =>
            http.Features.Get<McpConnection>()!.RunAsync(server, cancellationToken);
#pragma warning restore MCPEXP002
    }

    private static Task ChallengeAsync(HttpContext http)
    {
        http.Response.Headers.WWWAuthenticate = "Bearer";
        return Gate.RefuseAsync(http, StatusCodes.Status401Unauthorized, "Send the token: Authorization: Bearer TOKEN");
    }

    private static async Task GuardAsync(Workspace workspace, HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (Exception error) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            var (status, why) = error switch
            {
                BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } tooLarge => (
                    tooLarge.StatusCode,
                    $"The message is over {workspace.Db.Options.MessageBytes} bytes (limits.messageBytes). Send less."),
                BadHttpRequestException or InvalidDataException or System.Text.Json.JsonException =>
                    (StatusCodes.Status400BadRequest, "The request is malformed."),
                _ => (StatusCodes.Status500InternalServerError, "The server failed. Its log has the cause."),
            };
            if (status == StatusCodes.Status500InternalServerError)
            {
                workspace.Logger.Fault("A request", error);
            }

            await Gate.RefuseAsync(http, status, why);
        }
    }

    /// <summary>In place of the console's lifetime: the process and its signals are the caller's.</summary>
    private sealed class BorrowedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
