using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Slack;

/// <summary>Slack's sockets. When one is about to be closed, the next opens while it is still being read.</summary>
internal sealed class SocketMode(SlackApi api, SlackEvents events, ChannelInbox inbox)
{
    private const int MostBytes = 4 << 20;

    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(20);

    /// <summary>Keeps a server that asks for a new socket at once from being asked without end.</summary>
    private static readonly TimeSpan ShortestStay = TimeSpan.FromMilliseconds(200);

    public async Task ListenAsync(CancellationToken cancellationToken)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        List<Task> sockets = [];
        try
        {
            while (true)
            {
                var isLeaving = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                var reading = ReadAsync(await api.OpenSocketAsync(ending.Token), isLeaving, ending.Token);
                sockets.RemoveAll(socket => socket.IsCompleted);
                sockets.Add(reading);
                await Task.WhenAny(reading, isLeaving.Task);
                await (isLeaving.Task.IsCompleted ? Task.Delay(ShortestStay, ending.Token) : reading);
            }
        }
        finally
        {
            await ending.CancelAsync();
            await Task.WhenAll(sockets).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static ServiceException Lost(string cause) =>
        new($"The socket is lost, and is being opened again. {cause}") { IsTransient = true };

    /// <summary>The next frame, or null for one that is no JSON object.</summary>
    private static async Task<JsonObject?> ReceiveAsync(WebSocket socket, CancellationToken cancellationToken)
    {
        var frame = new ArrayBufferWriter<byte>();
        for (var isWhole = false; !isWhole;)
        {
            var part = await socket.ReceiveAsync(frame.GetMemory(4096), cancellationToken);
            frame.Advance(part.Count);
            isWhole = part.MessageType == WebSocketMessageType.Close ? throw Lost("Slack has closed it.")
                : frame.WrittenCount > MostBytes ? throw Lost($"A frame was over {MostBytes >> 20} MiB.")
                : part.EndOfMessage;
        }

        try
        {
            return JsonNode.Parse(frame.WrittenSpan) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>It ends only with an exception.</summary>
    private async Task ReadAsync(Uri url, TaskCompletionSource isLeaving, CancellationToken cancellationToken)
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using var socket = new ClientWebSocket
        {
            Options = { KeepAliveInterval = PingInterval, KeepAliveTimeout = LongestSilence },
        };
        try
        {
            wanted.CancelAfter(LongestSilence);
            await socket.ConnectAsync(url, wanted.Token);
            wanted.CancelAfter(Timeout.InfiniteTimeSpan);
            while (true)
            {
                var frame = await ReceiveAsync(socket, wanted.Token);
                var id = frame?["envelope_id"];
                switch ($"{frame?["type"]}", $"{frame?["reason"]}")
                {
                    case ("hello", _):
                        inbox.Report(isHealthy: true, "Connected.");
                        break;
                    case ("disconnect", "link_disabled"):
                        throw new ServiceException("Socket Mode is off. Switch it on in the app's settings.");
                    case ("disconnect", _):
                        isLeaving.TrySetResult();
                        wanted.CancelAfter(LongestSilence);
                        break;
                    case var _ when id is not null && await events.TakeAsync(frame!, wanted.Token):
                        var receipt = JsonSerializer.SerializeToUtf8Bytes(new { envelope_id = id });
                        await socket.SendAsync(receipt, WebSocketMessageType.Text, endOfMessage: true, wanted.Token);
                        break;
                }
            }
        }
        catch (Exception error) when (
            error is WebSocketException or OperationCanceledException && !cancellationToken.IsCancellationRequested)
        {
            throw Lost(error is WebSocketException ? error.Message : "Slack has not answered.");
        }
    }
}
