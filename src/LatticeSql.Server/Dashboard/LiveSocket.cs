using System.Diagnostics;
using System.Net.WebSockets;
using System.Reflection.Metadata;
using System.Text;
using LatticeSql.Server.Dashboard;

[assembly: MetadataUpdateHandler(typeof(LiveSocket))]

namespace LatticeSql.Server.Dashboard;

/// <summary>
/// Keeps one open page up to date: after any change it renders the page, and sends it if it differs from what the
/// browser has. Nothing is queued, so a browser that was away or is slow simply gets the page as it is by then.
/// </summary>
internal sealed class LiveSocket(Workspace workspace, WebSocket socket)
{
    /// <summary>
    /// However busy the database is, a page is rendered for no more than one part of the time in so many.
    /// </summary>
    private const int Share = 5;

    private static readonly TimeSpan FreeWork = TimeSpan.FromMilliseconds(100);
    private static readonly Pulse Edited = new();

    /// <summary>How long a browser may keep silent, or leave a message unread, before it is dropped.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(20);

    /// <param name="render">Renders the page.</param>
    /// <param name="seen">The version that the browser has.</param>
    /// <param name="stopping">Cancelled when the server stops.</param>
    public async Task RunAsync(
        Func<CancellationToken, Task<RenderedPage>> render, string seen, CancellationToken stopping)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        using var visit = workspace.Board.Visit();
        var (listening, pushing) = (ListenAsync(), PushAsync(render, seen, end.Token));
        await Task.WhenAny(listening, pushing);
        await end.CancelAsync();
        await pushing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (pushing.Exception?.InnerException is { } error and not WebSocketException)
        {
            workspace.Logger.Fault("A live page", error);
        }

        using var goodbye = new CancellationTokenSource(FreeWork);
        var status = listening is { IsCompletedSuccessfully: true }
            ? await listening
            : WebSocketCloseStatus.EndpointUnavailable;
        await CloseAsync(status, goodbye.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>The runtime calls this when hot reload has replaced a component.</summary>
    internal static void UpdateApplication(Type[]? _) => Edited.Beat();

    private async Task CloseAsync(WebSocketCloseStatus status, CancellationToken cancellationToken) =>
        await socket.CloseOutputAsync(status, null, cancellationToken);

    /// <summary>A page has nothing to say here, so any message ends the socket.</summary>
    private async Task<WebSocketCloseStatus> ListenAsync() =>
        (await socket.ReceiveAsync(new byte[1], CancellationToken.None)).MessageType == WebSocketMessageType.Close
            ? WebSocketCloseStatus.NormalClosure
            : WebSocketCloseStatus.PolicyViolation;

    private async Task PushAsync(
        Func<CancellationToken, Task<RenderedPage>> render, string seen, CancellationToken cancellationToken)
    {
        var (debt, last) = (TimeSpan.Zero, Stopwatch.GetTimestamp());
        while (true)
        {
            Task[] causes = [workspace.Changed.Next, Edited.Next];
            var start = Stopwatch.GetTimestamp();
            var page = await render(cancellationToken);
            var work = Stopwatch.GetElapsedTime(start);
            if (page.Version != seen)
            {
                using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
                patience.CancelAfter(Patience);
                var message = Encoding.UTF8.GetBytes($"{seen = page.Version}\n{page.Body}");
                await socket.SendAsync(message, WebSocketMessageType.Text, endOfMessage: true, patience.Token);
            }

            // Work runs up a debt that time pays off, so a lone change is shown at once and a flood is thinned out.
            debt = Longer(debt - Stopwatch.GetElapsedTime(last, start), TimeSpan.Zero) + (Shorter(work) * Share);
            last = start;
            await Task.Delay(Longer(debt - FreeWork - work, TimeSpan.Zero), cancellationToken);
            await Task.WhenAny(causes).WaitAsync(cancellationToken);
        }

        static TimeSpan Longer(TimeSpan left, TimeSpan right) => left > right ? left : right;

        // A slow render is mostly a first one, which loads something, and should not hold the next back for long.
        static TimeSpan Shorter(TimeSpan work) => work < FreeWork ? work : FreeWork;
    }
}
