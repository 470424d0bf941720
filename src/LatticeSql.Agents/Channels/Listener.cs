using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Channels;

/// <summary>Keeps one channel listening, and its health on record.</summary>
internal sealed class Listener : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly string _id = Stored.NewId();
    private readonly CancellationTokenSource _stop = new();
    private readonly SemaphoreSlim _news = new(0);
    private readonly AgentRuntime _runtime;
    private readonly Task _running;
    private volatile ServiceHealth? _health;

    public Listener(AgentRuntime runtime, ChatChannel channel)
    {
        (_runtime, Channel) = (runtime, channel);
        _running = Task.Run(RunAsync);
    }

    public ChatChannel Channel { get; }

    private RuntimeStore Store => _runtime.Store;

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
        _news.Dispose();
    }

    private async Task RunAsync()
    {
        var inbox = new ChannelInbox(Store, _runtime.Channels.Pipeline, Channel, Report);
        var beside = Task.WhenAll(inbox.DrainAsync(), KeepRecordAsync());
        await ListenAsync(inbox).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        inbox.Close();
        await beside.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _runtime.Channels.Health.EraseAsync(_id);
    }

    private async Task ListenAsync(ChannelInbox inbox)
    {
        for (var pause = FirstPause; ; pause = new[] { 2 * pause, LongestPause }.Min())
        {
            var (started, asked) = (Store.Clock.GetTimestamp(), (TimeSpan?)null);
            try
            {
                await Channel.ListenAsync(inbox, _stop.Token);
            }
            catch (Exception error) when (!_stop.IsCancellationRequested)
            {
                Report(isHealthy: false, error.Message);
                if (error is LatticeException { IsTransient: false })
                {
                    return;
                }

                asked = (error as ServiceException)?.RetryAfter;
            }

            pause = Store.Clock.GetElapsedTime(started) > LongestPause ? FirstPause : pause;
            await Task.Delay(asked > pause ? asked.Value : pause, Store.Clock, _stop.Token);
        }
    }

    private void Report(bool isHealthy, string detail)
    {
        var (name, logger) = (Channel.Options.Name, _runtime.Options.Logger);
        var health = new ServiceHealth(name, isHealthy ? HealthState.Healthy : HealthState.Failing, detail);
        if (_stop.IsCancellationRequested || health == Interlocked.Exchange(ref _health, health))
        {
            return;
        }

        _news.Release();
        if (isHealthy)
        {
            logger.Noted(name, detail);
        }
        else
        {
            logger.Warn($"{name}: {detail}");
        }
    }

    private async Task KeepRecordAsync()
    {
        while (true)
        {
            await _news.WaitAsync(HealthBoard.Heartbeat, _stop.Token);
            try
            {
                await (_health is { } health ? _runtime.Channels.Health.WriteAsync(_id, health) : Task.CompletedTask);
            }
            catch (LatticeException)
            {
                // The worker reports an outage, and the next beat tries again.
            }
        }
    }
}
