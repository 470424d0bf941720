using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace LatticeSql.Hosting;

/// <summary>Runs the watcher for as long as the host runs. The host has started once the files are fresh.</summary>
internal sealed class WatchService(
    Lattice db, HostPaths paths, IOptions<LatticeHostOptions> options, ILogger<Lattice> logger) : IHostedService
{
    private IDisposable? _observation;

    /// <summary>Null unless it is running.</summary>
    public Watcher? Watcher { get; private set; }

    public bool IsWanted => options.Value.Watch;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        _observation = db.Observe(logger);
        if (IsWanted)
        {
            var how = new WatchOptions
            {
                Interval = options.Value.Interval,
                Cleanup = options.Value.Cleanup ? new() : null,
            };
            Watcher = await db.WatchAsync(paths.Output, how, cancellationToken);
        }
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        if (Watcher is { } watcher)
        {
            Watcher = null;
            await watcher.DisposeAsync();
        }

        _observation?.Dispose();
    }
}
