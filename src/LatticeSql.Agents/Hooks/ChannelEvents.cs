namespace LatticeSql;

/// <summary><c>message.inbound</c>: a message has been stored.</summary>
public sealed record MessageReceived(string Channel, InboundMessage Message) : RuntimeEvent("message.inbound");

/// <summary><c>message.processed</c>: what has become of a stored message, and its task if it has one.</summary>
public sealed record MessageProcessed(string Channel, InboundMessage Message, Reception Reception, AgentTask? Task)
    : RuntimeEvent("message.processed");

/// <summary><c>notification.enqueued</c>, <c>notification.sent</c> and <c>notification.failed</c>.</summary>
public sealed record NotificationChanged(string Name, Notification Notification) : RuntimeEvent(Name)
{
    internal override (string?, string?, string?) LogEntry =>
        (null, Notification.Id, Notification.Error ?? Notification.Channel);
}

/// <summary><c>connector.synced</c>. One that has changed nothing stays out of the activity log.</summary>
public sealed record ConnectorSynced(string Connector, SyncCounts Counts) : RuntimeEvent("connector.synced")
{
    internal override (string?, string?, string?) LogEntry =>
        (null, Connector, $"{Counts.Stored} stored, {Counts.Removed} removed.");
}

/// <summary><c>connector.failed</c>.</summary>
public sealed record ConnectorFailed(string Connector, string Error) : RuntimeEvent("connector.failed")
{
    internal override (string?, string?, string?) LogEntry => (null, Connector, Error);
}
