using LatticeSql.Server;
using LatticeSql.Server.Mcp;
using LatticeSql.Server.Web;

namespace LatticeSql;

/// <summary>Serves Lattice's tools over MCP, keeps its files fresh, and shows a live dashboard.</summary>
public sealed class LatticeServer : IAsyncDisposable
{
    /// <summary>How long the rest waits for a client's first message, so as not to slow the answer to it.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(500);

    private readonly Workspace _workspace;
    private readonly WebServer _web;

    private LatticeServer(Workspace workspace, WebServer web) => (_workspace, _web) = (workspace, web);

    /// <summary>Where the dashboard is. MCP is at <c>mcp</c> under it.</summary>
    public Uri Url => _web.Url;

    /// <summary>Starts a server on Streamable HTTP. It does not wait for the first render.</summary>
    /// <exception cref="LatticeException">The port is busy, or the options or the policy are wrong.</exception>
    public static async Task<LatticeServer> StartAsync(
        Lattice db, ServerOptions? options = null, CancellationToken cancellationToken = default)
    {
        var workspace = await Workspace.OpenAsync(db, options ?? new(), cancellationToken);
        try
        {
            var web = await WebServer.StartAsync(workspace, new McpHandlers(workspace), cancellationToken);
            workspace.Start();
            return new LatticeServer(workspace, web);
        }
        catch
        {
            await workspace.DisposeAsync();
            throw;
        }
    }

    /// <summary>Serves one client on a pair of streams, until the input ends or the call is cancelled.</summary>
    /// <remarks>Requests that came before the end are still answered, if that takes no more than a second.</remarks>
    /// <exception cref="LatticeException">The options, the policy or a template is wrong.</exception>
    public static async Task RunAsync(
        Lattice db,
        Stream input,
        Stream output,
        ServerOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        await using var workspace = await Workspace.OpenAsync(db, options ?? new(), cancellationToken);
        await using var transport = new LineTransport(input, output, db.Options.MessageBytes);
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var serving = new McpConnection(new McpHandlers(workspace)).RunAsync(transport, end.Token);
        await Task.WhenAny(transport.FirstAnswer, serving, Task.Delay(HeadStart, end.Token));

        workspace.Start();
        var showing = workspace.Options.HasDashboard ? ShowAsync(workspace, end.Token) : Task.CompletedTask;
        var first = await Task.WhenAny(serving, workspace.Watching);
        await end.CancelAsync();
        await Task.WhenAll(serving, showing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    /// <summary>Loads what the first answer needs. Call it early on another thread, to start sooner.</summary>
    internal static void Prepare() => McpHandlers.Prepare();

    /// <summary>Waits until it is cancelled, or until the first render finds a mistake in the definitions.</summary>
    public Task WaitAsync(CancellationToken cancellationToken) => _workspace.Watching.WaitAsync(cancellationToken);

    /// <summary>Closes every connection, frees the port, and stops watching.</summary>
    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_web.DisposeAsync().AsTask(), _workspace.DisposeAsync().AsTask());

    private static Task ShowAsync(Workspace workspace, CancellationToken cancellationToken) => Task.Run(
        async () =>
        {
            try
            {
                await using var web = await WebServer.StartAsync(workspace, mcp: null, cancellationToken);
                await Task.Delay(Timeout.Infinite, cancellationToken);
            }
            catch (Exception error) when (!cancellationToken.IsCancellationRequested)
            {
                // The client came for the tools, and they work without it.
                workspace.Logger.NoDashboard(error.Message);
                workspace.Board.Address.TrySetResult(null);
            }
        },
        cancellationToken);
}
