using System.Collections.Concurrent;

namespace LatticeSql.Tests.Channels;

/// <summary>A channel of the test's own, whose parts are the text's lines.</summary>
internal sealed class Desk(ChannelOptions? options = null) : ChatChannel(options ?? new("desk"))
{
    public ConcurrentQueue<OutboundMessage> Sent { get; } = [];

    public Func<OutboundMessage, CancellationToken, Task> BeforeSend { get; set; } = (_, _) => Task.CompletedTask;

    public List<string> Texts => [.. Sent.Select(part => part.Text)];

    public static InboundMessage Message(
        string id, string text = "Hello", string sender = "una", string thread = "t") =>
        new(id, sender, new("room", thread), text);

    public override IReadOnlyList<string> Split(string markdown) => markdown.Split('\n');

    public override Task ListenAsync(ChannelInbox inbox, CancellationToken cancellationToken)
    {
        inbox.Report(isHealthy: true, "Open.");
        return Task.Delay(Timeout.Infinite, cancellationToken);
    }

    public override async Task<string?> SendAsync(OutboundMessage part, CancellationToken cancellationToken = default)
    {
        await BeforeSend(part, cancellationToken);
        Sent.Enqueue(part);
        return $"m{Sent.Count}";
    }

    public override Task<string> CheckAsync(CancellationToken cancellationToken = default) => Task.FromResult("Open.");
}
