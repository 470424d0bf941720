using LatticeSql.Agents.Channels;
using LatticeSql.Agents.Config;
using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>This process's channels: the config's, and those that code has added. A worker listens on all.</summary>
public sealed class ChannelRegistry
{
    private readonly RuntimeStore _store;

    internal ChannelRegistry(AgentRuntime runtime) =>
        (_store, Pipeline, Health) = (runtime.Store, new(runtime), new(runtime.Store));

    /// <summary>Their names.</summary>
    public IReadOnlyList<string> Names => Roster.Names;

    internal Roster<ChatChannel> Roster { get; } = new("channel");

    internal MessagePipeline Pipeline { get; }

    internal HealthBoard Health { get; }

    /// <summary>The channel with a name.</summary>
    public ChatChannel Get(string name) => Roster.Get(name);

    /// <summary>Adds a channel, or replaces the one with its name. A running worker follows.</summary>
    public void Register(ChatChannel channel)
    {
        Roster.Put(channel.Options.Name, channel);
        _store.NoteChange();
    }

    /// <summary>Takes away a channel that code has added. Its notifications wait.</summary>
    public void Remove(string name)
    {
        Roster.Remove(name);
        _store.NoteChange();
    }

    /// <summary>Takes a message as if it had come from a channel. It joins a transaction of yours.</summary>
    public async Task<Reception> ReceiveAsync(
        string channel, InboundMessage message, CancellationToken cancellationToken = default)
    {
        message.Check();
        return (await Pipeline.ReceiveAsync(Get(channel), [message], cancellationToken))[0];
    }

    /// <summary>How each channel is doing, as the workers of all processes have reported it.</summary>
    public Task<IReadOnlyList<ServiceHealth>> HealthAsync(CancellationToken cancellationToken = default) =>
        Health.ReadAsync(Names, cancellationToken);
}
