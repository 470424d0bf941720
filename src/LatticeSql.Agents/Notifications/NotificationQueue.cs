using System.Diagnostics.CodeAnalysis;
using LatticeSql.Agents.Notifications;
using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>
/// What is to be sent. Workers send it in order within each thread. Its writes join a transaction of the database.
/// </summary>
[SuppressMessage("Naming", "CA1711", Justification = "It is a queue, though not a collection.")]
public sealed class NotificationQueue
{
    private readonly RuntimeStore _store;
    private readonly Outbox _outbox;
    private readonly ChannelRegistry _channels;

    internal NotificationQueue(RuntimeStore store, Outbox outbox, ChannelRegistry channels) =>
        (_store, _outbox, _channels) = (store, outbox, channels);

    /// <summary>Queues a message for one of this process's channels.</summary>
    public Task<Notification> AddAsync(
        string channel, OutboundMessage message, CancellationToken cancellationToken = default)
    {
        message.Address.Check();
        message.File?.Check();
        var conversation = _channels.Get(channel).ConversationOf(message.Address);
        return string.IsNullOrWhiteSpace(message.Text) && message.File is null
            ? throw new LatticeException("There is nothing to send. Give a text or a file.")
            : _store.WriteAsync(
                () => _outbox.AddAsync(channel, conversation, message, taskId: null, cancellationToken),
                cancellationToken);
    }

    /// <summary>Notifications, newest first.</summary>
    /// <param name="status">Only those that stand so.</param>
    /// <param name="limit">No more than this many.</param>
    /// <param name="cancellationToken">Interrupts the query.</param>
    public Task<IReadOnlyList<Notification>> ListAsync(
        NotificationState? status = null, int limit = 50, CancellationToken cancellationToken = default) =>
        _outbox.ListAsync(status is null ? null : ("status", Stored.Word(status)), limit, cancellationToken);

    /// <summary>Queues a failed notification again, from the part at which it has failed.</summary>
    public Task RetryAsync(string id, CancellationToken cancellationToken = default) => _store.WriteAsync(
        async () => await _outbox.ReviveAsync(
            await _store.CompleteIdAsync(Tables.Notification, "notification", id, cancellationToken),
            cancellationToken),
        cancellationToken);
}
