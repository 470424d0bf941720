using LatticeSql.Agents.Channels;
using LatticeSql.Agents.Notifications;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Working;

/// <summary>A worker's work besides runs: listening, sending and syncing.</summary>
internal sealed class Errands(AgentRuntime runtime, bool listens) : IAsyncDisposable
{
    /// <summary>For each channel, so that one that hangs holds up no other.</summary>
    private const int MostAtOnce = 8;

    /// <summary>A worker that ends when idle waits for a notification's first few retries, and no longer.</summary>
    private static readonly TimeSpan NearRetry = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _stop = new();
    private readonly List<Listener> _listeners = [];
    private readonly HashSet<Connector> _planned = [];
    private readonly List<Errand> _sends = [];
    private readonly List<Errand> _syncs = [];

    /// <summary>As of the last step: whether nothing is under way anywhere, or about to be.</summary>
    public bool IsQuiet { get; private set; }

    private RuntimeStore Store => runtime.Store;

    /// <summary>Starts what is due, and returns when more will be.</summary>
    public async Task<DateTimeOffset?> StepAsync(CancellationToken cancellationToken)
    {
        await FollowRostersAsync(cancellationToken);
        _sends.RemoveAll(send => send.Work.IsCompleted);
        _syncs.RemoveAll(sync => sync.Work.IsCompleted);
        var (channels, connectors) = (runtime.Channels, runtime.Connectors);
        var send = await StartDueAsync(runtime.Outbox.Due, channels.Names, _sends, SendAsync, cancellationToken);
        var sync = await StartDueAsync(connectors.Due, connectors.Names, _syncs, SyncAsync, cancellationToken);
        var (sendAt, syncAt) = (send?.Get<DateTimeOffset>("due_at"), sync?.Get<DateTimeOffset>("due_at"));
        IsQuiet = _sends.Count + _syncs.Count == 0 && (send?["holder"] ?? sync?["holder"]) is null
            && !(sendAt <= Store.Now + NearRetry);
        return new[] { sendAt, syncAt }.Min();
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_listeners.Select(listener => listener.DisposeAsync().AsTask())
            .Concat(_sends.Concat(_syncs).Select(errand => errand.Work)));
        _stop.Dispose();
    }

    private async Task FollowRostersAsync(CancellationToken cancellationToken)
    {
        var wanted = listens ? runtime.Channels.Roster.All : [];
        foreach (var listener in _listeners.FindAll(listener => !wanted.Contains(listener.Channel)))
        {
            _listeners.Remove(listener);
            await listener.DisposeAsync();
        }

        var added = wanted.Except(_listeners.Select(listener => listener.Channel)).ToList();
        _listeners.AddRange(added.Select(channel => new Listener(runtime, channel)));
        foreach (var connector in runtime.Connectors.Roster.All.Where(connector => !_planned.Contains(connector)))
        {
            await runtime.Connectors.PlanAsync(connector, cancellationToken);
            _planned.Add(connector);
        }
    }

    /// <returns>The row that is due next, among those that there is room for.</returns>
    private async Task<Row?> StartDueAsync(
        DueRows rows, IReadOnlyList<string> owners, List<Errand> active, Func<Hold, Task> work,
        CancellationToken cancellationToken)
    {
        List<string> WithRoom() => [.. owners.Where(owner => active.Count(one => one.Owner == owner) < MostAtOnce)];

        while (await rows.NextAsync(WithRoom(), cancellationToken) is { } next)
        {
            if (next.Get<DateTimeOffset>("due_at") > Store.Now)
            {
                return next;
            }

            if (await rows.TakeDueAsync(WithRoom()) is { } hold)
            {
                active.Add(new(hold.Owner, Task.Run(() => GuardAsync(work, hold), CancellationToken.None)));
                _ = active[^1].Work.ContinueWith(_ => Store.NoteChange(), TaskScheduler.Default);
            }
        }

        return null;
    }

    private async Task GuardAsync(Func<Hold, Task> work, Hold hold)
    {
        try
        {
            await work(hold);
        }
        catch (Exception error) when (!_stop.IsCancellationRequested && !hold.IsLost)
        {
            runtime.Options.Logger.Failed($"{hold.Owner}: {error.Message}");
        }
        catch (Exception)
        {
            // Whoever takes the row next goes on from its last commit.
        }
    }

    private Task SendAsync(Hold hold) =>
        new Delivery(Store, runtime.Outbox, runtime.Channels.Get(hold.Owner), hold).RunAsync(_stop.Token);

    private Task SyncAsync(Hold hold) =>
        runtime.Connectors.RunAsync(runtime.Connectors.Get(hold.Owner), hold, _stop.Token);

    private sealed record Errand(string Owner, Task Work);
}
