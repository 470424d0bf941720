using LatticeSql.Agents.Channels;

namespace LatticeSql;

/// <summary>Where a notification stands.</summary>
public enum NotificationState
{
    /// <summary>It waits for its turn, or for another attempt.</summary>
    Pending,

    /// <summary>Its channel has taken all of it.</summary>
    Sent,

    /// <summary>It has been given up.</summary>
    Failed,
}

/// <summary>An outbound message in the queue, as it was when it was read.</summary>
public sealed class Notification
{
    private readonly Row _row;

    internal Notification(Row row) => _row = row;

    /// <summary>Its id. Calls take the start of it too.</summary>
    public string Id => _row.Text("id");

    /// <summary>Its channel's name.</summary>
    public string Channel => _row.Text("channel");

    /// <summary>Where it goes.</summary>
    public ChatAddress Address => Talk.AddressOf(_row);

    /// <summary>Its Markdown.</summary>
    public string Text => _row.Text("text");

    /// <summary>The name of its file.</summary>
    public string? FileName => _row.Get<string?>("file_name");

    /// <summary>The task that it answers for.</summary>
    public string? TaskId => _row.Get<string?>("task_id");

    /// <summary>Where it stands.</summary>
    public NotificationState Status => _row.Get<NotificationState>("status");

    /// <summary>How many attempts have failed. A wait for a rate limit is none.</summary>
    public int Failures => _row.Get<int>("failures");

    /// <summary>Why its last attempt failed, unless it has been sent since.</summary>
    public string? Error => _row.Get<string?>("error");

    /// <summary>The service's id for its first part.</summary>
    public string? MessageId => _row.Get<string?>("message_id");

    /// <summary>When it was queued.</summary>
    public DateTimeOffset CreatedAt => _row.Get<DateTimeOffset>("created_at");
}
