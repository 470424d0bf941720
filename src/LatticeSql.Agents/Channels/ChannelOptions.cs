namespace LatticeSql;

/// <summary>Whom an agent's text may notify.</summary>
[Flags]
public enum Pings
{
    /// <summary>Nobody.</summary>
    None = 0,

    /// <summary>Single people.</summary>
    Users = 1,

    /// <summary>Roles and groups.</summary>
    Roles = 2,

    /// <summary>All who are in the channel.</summary>
    Everyone = 4,
}

/// <summary>What all channels have: one entry of the config's <c>channels</c>.</summary>
/// <param name="Name">Its key: letters, digits, <c>-</c> and <c>_</c>.</param>
public record ChannelOptions(string Name)
{
    /// <summary>The agent that answers. By default the config's first, or else the oldest.</summary>
    public string? Agent { get; init; }

    /// <summary>The ids of the senders who are answered. With none, all are.</summary>
    public IReadOnlyList<string> AllowFrom { get; init; } = [];

    /// <summary>Whether a message must be direct, mention the bot, or have the agent's slug as a word.</summary>
    public bool RequireMention { get; init; }

    /// <summary>The most that are taken from one sender. 60 by default, and 0 is no limit.</summary>
    public int MessagesPerMinute { get; init; } = 60;

    /// <summary>How often a notification is tried before it fails for good. 20 by default: an hour.</summary>
    public int MaxAttempts { get; init; } = 20;

    /// <summary>Whom an agent's text may notify. Nobody by default.</summary>
    public Pings AllowPings { get; init; }

    /// <summary>Lays an entry's name and common keys over some options, and refuses keys that are unknown.</summary>
    /// <param name="options">A channel's own.</param>
    /// <param name="entry">The entry.</param>
    /// <param name="ownKeys">The keys that the channel reads itself.</param>
    public static T Read<T>(T options, Setting entry, params string[] ownKeys)
        where T : ChannelOptions
    {
        entry.Only(
        [
            "enabled", "type", "agent", "allowFrom", "requireMention", "messagesPerMinute", "maxAttempts", "allowPings",
            .. ownKeys,
        ]);
        var pings = entry["allowPings"]?.OneOrMore()
            .Select(word => Enum.Parse<Pings>(word.OneOf("kind", "users", "roles", "everyone"), ignoreCase: true));
        return options with
        {
            Name = entry.Key,
            Agent = entry["agent"]?.Name() ?? options.Agent,
            AllowFrom = entry["allowFrom"]?.Names() ?? options.AllowFrom,
            RequireMention = entry["requireMention"]?.Flag() ?? options.RequireMention,
            MessagesPerMinute = entry["messagesPerMinute"]?.Number(0) ?? options.MessagesPerMinute,
            MaxAttempts = entry["maxAttempts"]?.Number(1) ?? options.MaxAttempts,
            AllowPings = pings?.Aggregate(Pings.None, (all, one) => all | one) ?? options.AllowPings,
        };
    }

    /// <summary>Never shows a token.</summary>
    public sealed override string ToString() => $"{GetType().Name} {{ Name = {Name} }}";

    internal bool Allows(string sender) => AllowFrom.Count == 0 || AllowFrom.Contains(sender);
}
