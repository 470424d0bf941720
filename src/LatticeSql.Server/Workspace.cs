using LatticeSql.Server.Dashboard;
using LatticeSql.Server.Web;
using Microsoft.Extensions.Logging;

namespace LatticeSql.Server;

/// <summary>
/// What the tools and the dashboard of one server share: the database, its watcher, and word of changes.
/// </summary>
internal sealed class Workspace : IAsyncDisposable
{
    private static readonly TimeSpan LongestWaitForFiles = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _start = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IDisposable _observation;
    private volatile Watcher? _watcher;

    private Workspace(Lattice db, ServerOptions options, AgentView agents)
    {
        (Db, Options, Agents, Output) = (db, options, agents, Path.GetFullPath(options.Output));
        Owner = db.View(new() { IsOwner = true, Source = "dashboard" });
        Board = new Board(Changed);
        _observation = db.Observe(options.Logger);
        Watching = WatchAsync();
    }

    public Lattice Db { get; }

    public ServerOptions Options { get; }

    public ILogger Logger => Options.Logger;

    public string Output { get; }

    public AgentView Agents { get; }

    public AgentView Owner { get; }

    public Board Board { get; }

    /// <summary>Beats when anything that a page shows may have changed.</summary>
    public Pulse Changed { get; } = new();

    /// <summary>Beats when the files may have changed, by this process or another.</summary>
    public Pulse Rendered { get; } = new();

    /// <summary>Runs until it is disposed, and fails if the definitions cannot be rendered.</summary>
    public Task Watching { get; }

    public bool HasRendered => _watcher is not null;

    public IReadOnlyList<string> Problems => _watcher?.Problems ?? [];

    public static async Task<Workspace> OpenAsync(
        Lattice db, ServerOptions options, CancellationToken cancellationToken)
    {
        Gate.Check(options);
        var agents = db.View(options.View);
        await agents.TablesAsync(cancellationToken);
        return new Workspace(db, options, agents);
    }

    public void Start() => _start.TrySetResult();

    /// <summary>
    /// Gives the files a while to show the commits so far, so that a client reads what it has written.
    /// </summary>
    public async Task CatchUpAsync(CancellationToken cancellationToken)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(LongestWaitForFiles);

        // A pass that is under way may have started before the last commit. The one after it has not.
        for (var passes = 0; passes < 2 && Problems.Count == 0; passes++)
        {
            var next = Rendered.Next;
            if (!await Db.IsDirtyAsync(cancellationToken))
            {
                return;
            }

            await next.WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _observation.Dispose();
    }

    private async Task WatchAsync()
    {
        await _start.Task.WaitAsync(_stop.Token);
        var followed = Options.HasDashboard ? Options.Follows.Append(Db).Distinct() : [];
        var following = Task.WhenAll(followed.Select(db => Task.Run(() => FollowCommitsAsync(db))));
        try
        {
            var how = new WatchOptions { Cleanup = Options.Cleanup, OnPass = OnPass };
            await using var watcher = _watcher = Options.IsBare ? null : await Db.WatchAsync(Output, how, _stop.Token);
            OnPass();
            await Task.Delay(Timeout.Infinite, _stop.Token);
        }
        finally
        {
            await _stop.CancelAsync();
            await following.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void OnPass()
    {
        Rendered.Beat();
        Changed.Beat();
    }

    /// <summary>A pass tells of every commit too, but a page should not have to wait for a long one.</summary>
    private async Task FollowCommitsAsync(Lattice db)
    {
        while (true)
        {
            try
            {
                await foreach (var _ in db.ChangesAsync([], cancellationToken: _stop.Token))
                {
                    Changed.Beat();
                }
            }
            catch (Exception error) when (error is LatticeException or ObjectDisposedException)
            {
                // The config names another database now, or there is an outage, which the watcher reports.
                await Task.Delay(RetryPause, _stop.Token);
            }
        }
    }
}
