using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>Where a message is, or goes.</summary>
/// <param name="Peer">A room or a person, as the channel names them.</param>
/// <param name="Thread">A thread there.</param>
public sealed record ChatAddress(string Peer, string? Thread = null)
{
    internal void Check()
    {
        Stored.CheckId(Peer, "A peer");
        Stored.CheckId(Thread ?? Peer, "A thread's id");
    }
}

/// <summary>A file that came with a message.</summary>
/// <param name="Name">Its name.</param>
public sealed record InboundFile(string Name)
{
    /// <summary>What the channel needs to fetch it later. It is stored, so it must hold no secret.</summary>
    public string? Source { get; init; }

    /// <summary>What it says. If that is not known, the channel is asked when the task runs.</summary>
    public string? Text { get; init; }
}

/// <summary>What somebody has written. Its ids have up to 256 characters.</summary>
/// <param name="Id">What makes it one message on its channel, however often it is delivered.</param>
/// <param name="Sender">The channel's id for its writer.</param>
/// <param name="Address">Where the answer goes.</param>
/// <param name="Text">Its text.</param>
public sealed record InboundMessage(string Id, string Sender, ChatAddress Address, string Text)
{
    /// <summary>What its writer is called.</summary>
    public string? SenderName { get; init; }

    /// <summary>Whether a program has written it, in which case it starts nothing.</summary>
    public bool IsFromBot { get; init; }

    /// <summary>Whether it is a direct message, or mentions the bot.</summary>
    public bool IsAddressed { get; init; }

    /// <summary>Its files.</summary>
    public IReadOnlyList<InboundFile> Files { get; init; } = [];

    /// <summary>For an id that is made from the content: after how long the same is a new message.</summary>
    public TimeSpan? UniqueFor { get; init; }

    internal void Check()
    {
        Stored.CheckId(Id, "A message's id");
        Stored.CheckId(Sender, "A sender");
        Address.Check();
    }
}

/// <summary>What has become of an inbound message.</summary>
public enum Reception
{
    /// <summary>It is stored, and has a task.</summary>
    Accepted,

    /// <summary>It is empty, or not meant for the agent. It is stored unless it is a bot's.</summary>
    Ignored,

    /// <summary>Its sender is not allowed. It is stored, and no agent sees it.</summary>
    Blocked,

    /// <summary>It had been stored before.</summary>
    Repeated,

    /// <summary>Its sender has sent too many. It is not stored.</summary>
    Limited,
}
