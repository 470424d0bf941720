using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>What all connectors have: one entry of the config's <c>connectors</c>.</summary>
/// <param name="Name">Its key: letters, digits, <c>-</c> and <c>_</c>.</param>
public record ConnectorOptions(string Name)
{
    /// <summary>The pause between a worker's syncs. 5 minutes by default; with null, only if asked.</summary>
    public TimeSpan? Every { get; init; } = TimeSpan.FromMinutes(5);

    /// <inheritdoc cref="ChannelOptions.Read"/>
    public static T Read<T>(T options, Setting entry, params string[] ownKeys)
        where T : ConnectorOptions => options with
        {
            Name = entry.Only(["enabled", "type", "everySeconds", .. ownKeys]).Key,
            Every = entry["everySeconds"]?.Number(0) switch
            {
                null => options.Every,
                0 => null,
                { } seconds => TimeSpan.FromSeconds(seconds),
            },
        };

    /// <summary>Never shows a credential.</summary>
    public sealed override string ToString() => $"{GetType().Name} {{ Name = {Name} }}";
}

/// <summary>Keeps rows in step with an outside service.</summary>
/// <param name="options">Its name and its interval.</param>
public abstract class Connector(ConnectorOptions options)
{
    /// <summary>Its name and its interval.</summary>
    public ConnectorOptions Options => options;

    /// <summary>Goes on from the session's cursor until it has caught up, and commits page by page.</summary>
    public abstract Task SyncAsync(SyncSession session, CancellationToken cancellationToken);

    /// <inheritdoc cref="ChatChannel.CheckAsync"/>
    public abstract Task<string> CheckAsync(CancellationToken cancellationToken = default);

    /// <summary>The tools of the agents that name it in <see cref="AgentDefinition.SendsThrough"/>.</summary>
    public virtual IEnumerable<AIFunction> CreateSendingTools(Lattice db) => [];
}
