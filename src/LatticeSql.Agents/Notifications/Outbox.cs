using LatticeSql.Agents.Channels;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Notifications;

/// <summary>
/// A notification's changes of state, to be called in a turn of the store. Of the pending ones of a conversation only
/// one has a due time, which keeps them in order among any number of workers.
/// </summary>
internal sealed class Outbox(RuntimeStore store)
{
    private const string Apology = "Sorry, I could not answer that.";

    private const string Shown =
        "id, channel, peer, thread, text, file_name, task_id, status, failures, error, message_id, created_at";

    private const string Pending =
        $"{Tables.Notification} WHERE channel = :channel AND conversation = :conversation AND status = 'pending'";

    public DueRows Due { get; } = new(store, Tables.Notification, key: "id", owner: "channel");

    private Table<Row> Rows => store.Db.Table(Tables.Notification);

    public async Task<Row?> MessageOfAsync(AgentTask task, CancellationToken cancellationToken) => task.Channel is null
        ? null
        : await store.FirstAsync($"SELECT * FROM {Tables.Message} WHERE task_id = ?", task.Id, cancellationToken);

    /// <summary>Queues the answer to the message that a task came from. Why it failed is not for the sender.</summary>
    public async Task FollowAsync(AgentTask ended, CancellationToken cancellationToken)
    {
        var text = ended.Status == TaskState.Failed ? Apology : ended.Result;
        if (!string.IsNullOrWhiteSpace(text)
            && await MessageOfAsync(ended, cancellationToken) is { } message && message.Get<bool>("wants_reply"))
        {
            await AnswerAsync(message, text, null, cancellationToken);
        }
    }

    public Task AnswerAsync(Row message, string text, OutboundFile? file, CancellationToken cancellationToken) =>
        AddAsync(
            message.Text("channel"),
            message.Text("conversation"),
            new(Talk.AddressOf(message), text) { ReplyTo = message.Get<string?>("external_id"), File = file },
            message.Text("task_id"),
            cancellationToken);

    public async Task<Notification> AddAsync(
        string channel, string conversation, OutboundMessage message, string? taskId,
        CancellationToken cancellationToken)
    {
        var row = Row.From(new
        {
            id = Stored.NewId(),
            channel,
            conversation,
            peer = message.Address.Peer,
            thread = message.Address.Thread,
            reply_to = message.ReplyTo,
            task_id = taskId,
            status = "pending",
            created_at = store.Now,
            text = message.Text,
            file_name = message.File?.Name,
            file = message.File?.Content.ToArray(),
        });
        await Rows.InsertAsync(row, cancellationToken);
        return await MoveOnAsync(row, "notification.enqueued", cancellationToken);
    }

    public async Task ReviveAsync(string id, CancellationToken cancellationToken)
    {
        var row = (await Rows.GetAsync(id, cancellationToken))!;
        if (row.Text("status") != "failed")
        {
            throw new LatticeException($"That notification is {row.Text("status")}. Only a failed one is retried.");
        }

        await Rows.UpdateAsync(id, new { status = "pending", failures = 0 }, cancellationToken);
        await MoveOnAsync(row, "notification.enqueued", cancellationToken);
    }

    /// <summary>Tells of a notification's change, and makes the first of its conversation due if none is.</summary>
    public async Task<Notification> MoveOnAsync(Row row, string happened, CancellationToken cancellationToken)
    {
        await store.Db.ExecuteAsync(
            $"""
            UPDATE {Tables.Notification} SET due_at = :now WHERE number = (SELECT min(number) FROM {Pending})
              AND NOT EXISTS (SELECT 1 FROM {Pending} AND due_at IS NOT NULL)
            """,
            new { now = store.Now, channel = row["channel"], conversation = row["conversation"] },
            cancellationToken);
        var notification = (await ListAsync(("id", row.Text("id")), 1, cancellationToken))[0];
        await store.RecordAsync(new NotificationChanged(happened, notification), cancellationToken);
        return notification;
    }

    /// <summary>Newest first, and without their files' content.</summary>
    public async Task<IReadOnlyList<Notification>> ListAsync(
        (string Column, string Value)? only, int limit, CancellationToken cancellationToken)
    {
        var where = only is var (column, _) ? $"WHERE {column} = :value" : "";
        var rows = await store.Db.QueryAsync(
            $"SELECT {Shown} FROM {Tables.Notification} {where} ORDER BY number DESC LIMIT :limit",
            new { value = only?.Value, limit },
            cancellationToken);
        return [.. rows.Select(row => new Notification(row))];
    }
}
