using LatticeSql.Hosting;
using Microsoft.Extensions.Logging;

namespace LatticeSql;

/// <summary>Turns Lattice's events into logs, traces and metrics.</summary>
public static class Observation
{
    /// <summary>
    /// Reports passes, reloads and failures until the result is disposed. A hosted Lattice does so by itself.
    /// </summary>
    public static IDisposable Observe(this Lattice db, ILogger logger) => new Observer(db, logger);

    private sealed class Observer : IDisposable
    {
        private readonly Lattice _db;
        private readonly ILogger _logger;

        public Observer(Lattice db, ILogger logger)
        {
            (_db, _logger) = (db, logger);
            db.Rendered += OnRendered;
            db.Reloaded += OnReloaded;
            db.Error += OnError;
            WarnOf(db.ConfigWarnings);
        }

        public void Dispose()
        {
            _db.Rendered -= OnRendered;
            _db.Reloaded -= OnReloaded;
            _db.Error -= OnError;
        }

        private void OnRendered(object? sender, RenderResult result)
        {
            Telemetry.Record(result);
            var milliseconds = (long)result.Duration.TotalMilliseconds;
            _logger.Rendered(result.FilesWritten.Count, result.Entries.Applied, milliseconds);
            if (result.Entries.Rejected > 0)
            {
                _logger.Refused(result.Entries.Rejected);
            }

            foreach (var conflict in result.Conflicts)
            {
                _logger.Conflict(conflict.File, conflict.Reason, conflict.Copy);
            }

            WarnOf(result.Warnings.Concat(result.Cleanup.Warnings));
        }

        private void OnReloaded(object? sender, EventArgs _)
        {
            _logger.Reloaded();
            WarnOf(_db.ConfigWarnings);
        }

        private void OnError(object? sender, Exception error)
        {
            Telemetry.Errors.Add(1);
            _logger.Failed(error.Message, error is LatticeException ? null : error);
        }

        private void WarnOf(IEnumerable<string> warnings)
        {
            foreach (var warning in warnings)
            {
                _logger.Warning(warning);
            }
        }
    }
}
