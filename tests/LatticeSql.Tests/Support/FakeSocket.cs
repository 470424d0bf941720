using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>A service's end of a WebSocket whose frames are JSON.</summary>
internal sealed class FakeSocket(HttpContext context)
{
    private readonly Channel<object> _frames = Channel.CreateUnbounded<object>();

    public void Send(object frame) => _frames.Writer.TryWrite(frame);

    public void Close(int code) => Send((WebSocketCloseStatus)code);

    /// <summary>Cuts the connection without a word.</summary>
    public void Drop() => context.Abort();

    /// <summary>Hands each frame on, until the connection ends.</summary>
    public async Task RunAsync(Action<JsonNode> take)
    {
        using var socket = await context.WebSockets.AcceptWebSocketAsync();
        var writing = WriteAsync(socket);
        await ReadAsync(socket, take).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _frames.Writer.Complete();
        await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task ReadAsync(WebSocket socket, Action<JsonNode> take)
    {
        var buffer = new byte[1 << 16];
        while (await socket.ReceiveAsync(buffer, default) is { MessageType: WebSocketMessageType.Text } frame)
        {
            take(JsonNode.Parse(buffer.AsSpan(0, frame.Count))!);
        }

        await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
    }

    private async Task WriteAsync(WebSocket socket)
    {
        await foreach (var frame in _frames.Reader.ReadAllAsync())
        {
            await (frame is WebSocketCloseStatus code
                ? socket.CloseOutputAsync(code, "closed", default)
                : socket.SendAsync(
                    JsonSerializer.SerializeToUtf8Bytes(frame), WebSocketMessageType.Text, true, default));
        }
    }
}
