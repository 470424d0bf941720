using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using ModelContextProtocol;
using ModelContextProtocol.Protocol;

namespace LatticeSql.Server.Mcp;

/// <summary>
/// MCP's stdio framing: a message on each line. The SDK's own transport reads a line of any length, and drops the
/// answers that are still due when the input ends, though their writes may have been stored.
/// </summary>
internal sealed class LineTransport : ITransport
{
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(1);
    private static readonly ReadOnlyMemory<byte> LineEnd = "\n"u8.ToArray();

    private readonly Channel<JsonRpcMessage> _received = Channel.CreateUnbounded<JsonRpcMessage>();
    private readonly TaskCompletionSource _firstAnswer = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _stop = new();
    private readonly SemaphoreSlim _sending = new(1);
    private readonly HashSet<RequestId> _unanswered = [];
    private readonly Pulse _answered = new();
    private readonly Stream _output;
    private readonly int _mostBytes;
    private RequestId _lastWrite;

    public LineTransport(Stream input, Stream output, int mostBytes)
    {
        (_output, _mostBytes) = (output, mostBytes);
        Ended = Task.Run(() => ReadAsync(PipeReader.Create(input, new(bufferSize: 1 << 16, leaveOpen: true))));
    }

    public string? SessionId => null;

    public ChannelReader<JsonRpcMessage> MessageReader => _received.Reader;

    public Task FirstAnswer => _firstAnswer.Task;

    /// <summary>Completes once the input has ended, and its requests have had their time to be answered.</summary>
    public Task Ended { get; }

    public async Task SendMessageAsync(JsonRpcMessage message, CancellationToken cancellationToken = default)
    {
        await SendAsync(JsonSerializer.SerializeToUtf8Bytes(message, McpJsonUtilities.DefaultOptions));
        if (message is JsonRpcResponse or JsonRpcError)
        {
            lock (_unanswered)
            {
                _unanswered.Remove(((JsonRpcMessageWithId)message).Id);
            }

            _answered.Beat();
            _firstAnswer.TrySetResult();
        }
    }

    // A read of the console cannot be cancelled, so the reading is left and not awaited.
    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        _received.Writer.TryComplete();
    }

    /// <summary>The id of a message that cannot be used, as JSON, if the part that was read has it.</summary>
    private static string IdIn(ReadOnlySequence<byte> start)
    {
        var json = new Utf8JsonReader(
            start, isFinalBlock: false, new(new JsonReaderOptions { MaxDepth = int.MaxValue }));
        try
        {
            while (json.Read())
            {
                if (json is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName } && json.ValueTextEquals("id")
                    && json.Read() && json.TokenType is JsonTokenType.Number or JsonTokenType.String)
                {
                    return JsonElement.ParseValue(ref json).GetRawText();
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // JSON-RPC answers what has no id with a null one.
        }

        return "null";
    }

    private async Task ReadAsync(PipeReader reader)
    {
        try
        {
            var (isSkipping, searched) = (false, 0L);
            for (var isLast = false; !isLast;)
            {
                var read = await reader.ReadAsync(_stop.Token);
                var rest = read.Buffer;
                for (; rest.Slice(searched).PositionOf((byte)'\n') is { } end; (isSkipping, searched) = (false, 0))
                {
                    await (isSkipping ? Task.CompletedTask : TakeAsync(rest.Slice(0, end)));
                    rest = rest.Slice(rest.GetPosition(1, end));
                }

                isLast = read.IsCompleted;
                if (isSkipping || isLast || rest.Length > _mostBytes)
                {
                    await (isSkipping ? Task.CompletedTask : TakeAsync(rest));
                    (isSkipping, rest) = (true, rest.Slice(rest.End));
                }

                searched = rest.Length;
                reader.AdvanceTo(rest.Start, rest.End);
            }

            await DrainAsync();
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or ObjectDisposedException)
        {
            // The client has gone.
        }
        finally
        {
            _received.Writer.TryComplete();
        }
    }

    private async Task TakeAsync(ReadOnlySequence<byte> line)
    {
        if (line.Length > _mostBytes)
        {
            var tooLong = $"The message is over {_mostBytes} bytes (limits.messageBytes). Send less at once.";
            await RefuseAsync(line, McpErrorCode.InvalidRequest, tooLong);
            return;
        }

        var text = line.ToArray().AsMemory().TrimStart("\uFEFF"u8).Trim(" \t\r"u8);
        try
        {
            if (!text.IsEmpty)
            {
                await DeliverAsync(
                    JsonSerializer.Deserialize<JsonRpcMessage>(text.Span, McpJsonUtilities.DefaultOptions)
                    ?? throw new JsonException());
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            await RefuseAsync(line, McpErrorCode.ParseError, "Send one JSON-RPC message on each line, in UTF-8.");
        }
    }

    private async Task DeliverAsync(JsonRpcMessage message)
    {
        // Calls run side by side, but writes that are sent without waiting must land in their order.
        if (message is JsonRpcRequest { Method: RequestMethods.ToolsCall, Params: JsonObject call } write
            && $"{call["name"]}" is "write" or "reward")
        {
            await UntilAsync(() => !_unanswered.Contains(_lastWrite), _stop.Token);
            _lastWrite = write.Id;
        }
        else if (message is JsonRpcNotification { Method: NotificationMethods.CancelledNotification } cancel)
        {
            lock (_unanswered)
            {
                _unanswered.RemoveWhere(id => $"{id.Id}" == $"{cancel.Params?["requestId"]}");
            }
        }

        // A subscription is a request that is never answered.
        if (message is JsonRpcRequest { Method: not RequestMethods.SubscriptionsListen } request)
        {
            lock (_unanswered)
            {
                _unanswered.Add(request.Id);
            }
        }

        _received.Writer.TryWrite(message);
    }

    private Task RefuseAsync(ReadOnlySequence<byte> line, McpErrorCode code, string why) =>
        SendAsync(System.Text.Encoding.UTF8.GetBytes(
            $$$"""{"jsonrpc":"2.0","id":{{{IdIn(line)}}},"error":{"code":{{{(int)code}}},"message":"{{{why}}}"}}"""));

    // Never cancelled halfway, since half a line would garble the next message.
    private async Task SendAsync(byte[] message)
    {
        await _sending.WaitAsync(_stop.Token);
        try
        {
            await _output.WriteAsync(message, CancellationToken.None);
            await _output.WriteAsync(LineEnd, CancellationToken.None);
            await _output.FlushAsync(CancellationToken.None);
        }
        finally
        {
            _sending.Release();
        }
    }

    private async Task DrainAsync()
    {
        using var patience = new CancellationTokenSource(LongestDrain);
        await UntilAsync(() => _unanswered.Count == 0, patience.Token);
    }

    private async Task UntilAsync(Func<bool> isAnswered, CancellationToken cancellationToken)
    {
        while (true)
        {
            var next = _answered.Next;
            lock (_unanswered)
            {
                if (isAnswered())
                {
                    return;
                }
            }

            await next.WaitAsync(cancellationToken);
        }
    }
}
