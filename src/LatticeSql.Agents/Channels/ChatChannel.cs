namespace LatticeSql;

/// <summary>
/// A place where people reach agents. It only translates: the runtime stores, drops repeats, orders and retries.
/// </summary>
/// <remarks>It is used from many threads. A <see cref="ServiceException"/> says whether to try again.</remarks>
/// <param name="options">Its name, and who gets an answer.</param>
public abstract class ChatChannel(ChannelOptions options)
{
    /// <summary>Its name, and who gets an answer.</summary>
    public ChannelOptions Options => options;

    /// <summary>Whether results go back through it.</summary>
    public virtual bool CanSend => true;

    /// <summary>Hands messages to an inbox until it is cancelled. A transient failure has it called again.</summary>
    public abstract Task ListenAsync(ChannelInbox inbox, CancellationToken cancellationToken);

    /// <summary>
    /// Sends one part, or a file, at once. <see cref="NotificationQueue.AddAsync"/> splits, orders and retries.
    /// </summary>
    /// <returns>The service's id for it, if it gives one.</returns>
    public abstract Task<string?> SendAsync(OutboundMessage part, CancellationToken cancellationToken = default);

    /// <summary>Tries its credentials, and says in a sentence what it has found.</summary>
    public abstract Task<string> CheckAsync(CancellationToken cancellationToken = default);

    /// <summary>Markdown in parts that each fit one message. The same text must give the same parts.</summary>
    public virtual IReadOnlyList<string> Split(string markdown) => [markdown];

    /// <summary>What messages have in common if they are one conversation.</summary>
    public virtual string ConversationOf(ChatAddress address) => $"{address.Peer}\t{address.Thread}";

    /// <summary>What a file says, such as a recording's transcript, or null if that cannot be put as text.</summary>
    public virtual Task<string?> ReadAsync(InboundFile file, CancellationToken cancellationToken = default) =>
        Task.FromResult<string?>(null);

    /// <summary>The messages of a thread from before the first that was received, oldest first.</summary>
    public virtual Task<IReadOnlyList<InboundMessage>> EarlierAsync(
        ChatAddress address, string firstId, CancellationToken cancellationToken = default) =>
        Task.FromResult<IReadOnlyList<InboundMessage>>([]);

    /// <summary>Replaces the text of a message that it has sent.</summary>
    public virtual Task EditAsync(
        string peer, string messageId, string markdown, CancellationToken cancellationToken = default) =>
        throw new LatticeException($"The channel '{options.Name}' cannot edit a message. Send a new one.");

    /// <summary>Adds an emoji to a message, or takes it away.</summary>
    public virtual Task ReactAsync(
        string peer, string messageId, string emoji, bool isOn = true, CancellationToken cancellationToken = default) =>
        throw new LatticeException($"The channel '{options.Name}' has no reactions.");
}
