using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace LatticeSql.Hosting;

/// <summary>Unhealthy if the database cannot be read, and degraded while the files may be behind it.</summary>
internal sealed class LatticeHealthCheck(Lattice db, WatchService watching) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            await db.History.ListAsync(limit: 0, cancellationToken: cancellationToken);
        }
        catch (LatticeException error)
        {
            return new HealthCheckResult(context.Registration.FailureStatus, error.Message, error);
        }

        return watching.Watcher?.Problems switch
        {
            null when watching.IsWanted => HealthCheckResult.Degraded("The watcher is not running."),
            [_, ..] problems => HealthCheckResult.Degraded(string.Join(' ', problems)),
            _ => HealthCheckResult.Healthy(),
        };
    }
}
