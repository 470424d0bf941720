using System.Threading.Channels;
using LatticeSql.Agents;
using LatticeSql.Agents.Channels;
using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>Takes a listening channel's messages. Those that arrive together share a commit.</summary>
public sealed class ChannelInbox
{
    private const int LargestBatch = 100;

    private readonly Channel<Arrival> _arrivals = Channel.CreateUnbounded<Arrival>(new() { SingleReader = true });
    private readonly RuntimeStore _store;
    private readonly MessagePipeline _pipeline;
    private readonly ChatChannel _channel;
    private readonly Action<bool, string> _report;

    internal ChannelInbox(
        RuntimeStore store, MessagePipeline pipeline, ChatChannel channel, Action<bool, string> report) =>
        (_store, _pipeline, _channel, _report) = (store, pipeline, channel, report);

    /// <summary>The runtime's clock.</summary>
    public TimeProvider Clock => _store.Clock;

    /// <summary>Stores a message with its task. Acknowledge it once this has returned, and not before.</summary>
    /// <exception cref="LatticeException">It is not stored: have it sent again if that is transient.</exception>
    public Task<Reception> ReceiveAsync(InboundMessage message, CancellationToken cancellationToken)
    {
        message.Check();
        var arrival = new Arrival(message);
        return _arrivals.Writer.TryWrite(arrival)
            ? arrival.Stored.Task.WaitAsync(cancellationToken)
            : throw new LatticeException("The worker is stopping.") { IsTransient = true };
    }

    /// <summary>Follows an edit, which starts no task. With no text it is a deletion, which cancels the task.</summary>
    public Task ReviseAsync(string id, string? text, CancellationToken cancellationToken) =>
        _store.WriteAsync(() => _pipeline.ReviseAsync(_channel, id, text, cancellationToken), cancellationToken);

    /// <summary>Says whether messages can arrive now, and in a sentence where from or why not.</summary>
    public void Report(bool isHealthy, string detail) => _report(isHealthy, detail);

    internal void Close() => _arrivals.Writer.Complete();

    /// <summary>Stores what arrives, until the inbox is closed and empty.</summary>
    internal async Task DrainAsync()
    {
        while (await _arrivals.Reader.WaitToReadAsync())
        {
            List<Arrival> batch = [];
            while (batch.Count < LargestBatch && _arrivals.Reader.TryRead(out var arrival))
            {
                batch.Add(arrival);
            }

            await StoreAsync(batch);
        }
    }

    private async Task StoreAsync(List<Arrival> batch)
    {
        try
        {
            var receptions = await _pipeline.ReceiveAsync(_channel, batch.ConvertAll(one => one.Message), default);
            foreach (var (arrival, reception) in batch.Zip(receptions))
            {
                arrival.Stored.SetResult(reception);
            }
        }
        catch (Exception error) when (batch.Count == 1 || error is LatticeException { IsTransient: true })
        {
            var failure = new LatticeException($"Not stored. {error.Message}", error) { IsTransient = true };
            _store.Options.Logger.Failed($"{_channel.Options.Name}: {failure.Message}");
            batch.ForEach(arrival => arrival.Stored.SetException(failure));
        }
        catch (Exception)
        {
            // One message that cannot be stored must not take the others along.
            foreach (var arrival in batch)
            {
                await StoreAsync([arrival]);
            }
        }
    }

    private sealed record Arrival(InboundMessage Message)
    {
        public TaskCompletionSource<Reception> Stored { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
