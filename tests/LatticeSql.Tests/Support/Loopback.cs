using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>A web server on a free loopback port, for the fake of an outside service.</summary>
internal sealed class Loopback : IAsyncDisposable
{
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

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }
}
