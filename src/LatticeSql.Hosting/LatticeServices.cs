using LatticeSql.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LatticeSql;

/// <summary>Adds Lattice to a host.</summary>
public static class LatticeServices
{
    /// <summary>The name of the activity source and of the meter, for OpenTelemetry.</summary>
    public const string TelemetryName = "LatticeSql";

    /// <summary>
    /// Adds one <see cref="Lattice"/>, a watcher that starts and stops with the host, and the health check
    /// <c>lattice</c>. A mistake in the config keeps the host from starting.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Changes the options.</param>
    /// <param name="define">Adds definitions from code.</param>
    public static IServiceCollection AddLattice(
        this IServiceCollection services,
        Action<LatticeHostOptions>? configure = null,
        Func<LatticeBuilder, IServiceProvider, LatticeBuilder>? define = null)
    {
        services.AddOptions<LatticeHostOptions>()
            .Configure(options => configure?.Invoke(options))
            .Validate(options => (options.Config ?? options.Database) is not null, "Set a Config or a Database.")
            .Validate(options => options.Interval.TotalMilliseconds >= 1, "Set an Interval of 1 ms or more.");
        if (define is not null)
        {
            services.AddSingleton(new Definition(define));
        }

        if (services.All(service => service.ServiceType != typeof(WatchService)))
        {
            services.AddSingleton<WatchService>().AddHostedService(found => found.GetRequiredService<WatchService>());
            services.AddHealthChecks().AddCheck<LatticeHealthCheck>("lattice");
        }

        services.TryAddSingleton(found => new HostPaths(
            found.GetRequiredService<IOptions<LatticeHostOptions>>().Value,
            found.GetService<IHostEnvironment>()?.ContentRootPath ?? Environment.CurrentDirectory));
        services.TryAddSingleton(Open);
        return services;
    }

    private static Lattice Open(IServiceProvider services)
    {
        var builder = services.GetServices<Definition>().Aggregate(
            services.GetRequiredService<HostPaths>().Builder,
            (defined, definition) => definition.Apply(defined, services));

        // A container cannot await. On the thread pool, no context of the caller's is needed to finish.
        return Task.Run(() => builder.OpenAsync()).GetAwaiter().GetResult();
    }

    private sealed record Definition(Func<LatticeBuilder, IServiceProvider, LatticeBuilder> Apply);
}
