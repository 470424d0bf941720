using Microsoft.Extensions.AI;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace LatticeSql;

/// <summary>Adds the agent runtime to a host.</summary>
public static class AgentServices
{
    /// <summary>
    /// Adds one <see cref="AgentRuntime"/> on the host's <see cref="Lattice"/>. It has the host's
    /// <see cref="ModelProvider"/>s, <see cref="ChatChannel"/>s and <see cref="Connector"/>s, and its
    /// <see cref="IChatClient"/> if there is no other provider.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Changes the options.</param>
    /// <param name="works">
    /// Whether a worker starts and stops with the host. A wrong config keeps it from starting.
    /// </param>
    public static IServiceCollection AddLatticeAgents(
        this IServiceCollection services,
        Func<RuntimeOptions, IServiceProvider, RuntimeOptions>? configure = null,
        bool works = true)
    {
        services.AddLattice(define: (builder, _) => builder.WithAgents());
        services.TryAddSingleton(found => Open(found, configure));
        return works ? services.AddHostedService<WorkerService>() : services;
    }

    private static AgentRuntime Open(
        IServiceProvider services, Func<RuntimeOptions, IServiceProvider, RuntimeOptions>? configure)
    {
        var db = services.GetRequiredService<Lattice>();
        var options = new RuntimeOptions
        {
            Providers = [.. services.GetServices<ModelProvider>()],
            Logger = services.GetService<ILogger<AgentRuntime>>() ?? NullLogger<AgentRuntime>.Instance,
        };
        options = configure?.Invoke(options, services) ?? options;
        if (options.Providers.Count == 0 && db.Config?["providers"] is null
            && services.GetService<IChatClient>() is { } chat)
        {
            options = options with { Providers = [ModelProvider.From(chat)] };
        }

        // A container cannot await. On the thread pool, no context of the caller's is needed to finish.
        var runtime = Task.Run(() => AgentRuntime.OpenAsync(db, options)).GetAwaiter().GetResult();
        services.GetServices<ChatChannel>().ToList().ForEach(runtime.Channels.Register);
        services.GetServices<Connector>().ToList().ForEach(runtime.Connectors.Register);
        return runtime;
    }

    private sealed class WorkerService(AgentRuntime runtime) : BackgroundService
    {
        public override async Task StartAsync(CancellationToken cancellationToken)
        {
            await runtime.CheckAsync(cancellationToken);
            await base.StartAsync(cancellationToken);
        }

        protected override Task ExecuteAsync(CancellationToken stoppingToken) => runtime.RunAsync(stoppingToken);
    }
}
