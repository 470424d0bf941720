using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>A web server on a free loopback port, for the fake of an outside service.</summary>
internal sealed class Loopback : IAsyncDisposable
{
    private static readonly JsonSerializerOptions Deep = new() { MaxDepth = 200 };

    private readonly WebApplication _app;

    public Loopback(RequestDelegate handle)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _app = builder.Build();
        _app.UseWebSockets();
        _app.Run(handle);
        Task.Run(() => _app.StartAsync()).GetAwaiter().GetResult();
    }

    /// <summary>Without a slash at its end.</summary>
    public string Url => _app.Urls.Single();

    /// <summary>A port that was free just now, for a server that must come back on the same one.</summary>
    public static int FreePort()
    {
        // Below the range from which the system gives ports to other tests.
        for (var port = Random.Shared.Next(10_000, 19_000); ; port++)
        {
            using var probe = new TcpListener(IPAddress.Loopback, port);
            try
            {
                probe.Start();
                return port;
            }
            catch (SocketException)
            {
                // The next may be free.
            }
        }
    }

    public static Task AnswerAsync(HttpContext context, object body, int status = 200)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "application/json");
        return context.Response.WriteAsync(JsonSerializer.Serialize(body, Deep));
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }
}
