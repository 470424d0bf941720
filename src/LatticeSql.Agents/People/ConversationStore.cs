using LatticeSql.Agents.Storage;

namespace LatticeSql;

/// <summary>Names one conversation.</summary>
/// <param name="Agent">The agent's slug.</param>
/// <param name="Channel">The channel.</param>
/// <param name="Peer">Whom it talks to there.</param>
public sealed record ConversationKey(string Agent, string Channel, string Peer);

/// <summary>What has been kept of a conversation.</summary>
/// <param name="State">The text that was saved last, such as JSON.</param>
/// <param name="Saves">How often it has been saved.</param>
/// <param name="CreatedAt">When that was first done.</param>
/// <param name="UpdatedAt">When it was last done.</param>
public sealed record Conversation(string State, int Saves, DateTimeOffset CreatedAt, DateTimeOffset UpdatedAt);

/// <summary>State of your own for each agent, channel and peer. No file, pack or tool shows it.</summary>
public sealed class ConversationStore
{
    private readonly RuntimeStore _store;

    internal ConversationStore(RuntimeStore store) => _store = store;

    private Table<Conversation> Rows => _store.Db.Table<Conversation>(Tables.Session);

    /// <summary>A conversation, or null.</summary>
    public Task<Conversation?> FindAsync(ConversationKey key, CancellationToken cancellationToken = default) =>
        Rows.GetAsync(key, cancellationToken);

    /// <summary>Replaces its state, and counts one more save.</summary>
    public Task<Conversation> SaveAsync(
        ConversationKey key, string state, CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () =>
            {
                var (old, now) = (await FindAsync(key, cancellationToken), _store.Now);
                var saved = new Conversation(state, (old?.Saves ?? 0) + 1, old?.CreatedAt ?? now, now);
                await Rows.UpsertAsync(Row.From(key).Concat(Row.From(saved)).ToDictionary(), cancellationToken);
                return saved;
            },
            cancellationToken);

    /// <summary>Forgets it. With a bound, only if it has been saved more often or is older than that.</summary>
    /// <returns>Whether it was forgotten.</returns>
    public Task<bool> ClearAsync(
        ConversationKey key, int? maxSaves = null, TimeSpan? maxAge = null,
        CancellationToken cancellationToken = default) =>
        _store.WriteAsync(
            async () => await FindAsync(key, cancellationToken) is { } found
                && ((maxSaves, maxAge) is (null, null) || found.Saves > maxSaves
                    || _store.Now - found.CreatedAt > maxAge)
                && await Rows.DeleteAsync(key, cancellationToken),
            cancellationToken);
}
