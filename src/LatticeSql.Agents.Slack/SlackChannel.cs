using System.Text.Json.Nodes;
using LatticeSql.Agents.Slack;

namespace LatticeSql;

/// <summary>A Slack app in Socket Mode. A peer is a channel's id, and a thread or a message is its <c>ts</c>.</summary>
public sealed class SlackChannel : ChatChannel
{
    private const int MostThreadPages = 5;

    private readonly SlackOptions _options;
    private readonly SlackApi _api;
    private readonly SlackFiles _files;

    /// <param name="options">Its tokens.</param>
    public SlackChannel(SlackOptions options)
        : base(options)
    {
        if (options.BotToken.StartsWith("xapp-", StringComparison.Ordinal)
            || options.AppToken.StartsWith("xoxb-", StringComparison.Ordinal))
        {
            throw new LatticeException("botToken starts with xoxb-, and appToken with xapp-. Swap the two.");
        }

        (_options, _api) = (options, new(options));
        _files = new(options, _api);
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Split(string markdown) => Mrkdwn.Split(markdown);

    /// <inheritdoc/>
    public override async Task ListenAsync(ChannelInbox inbox, CancellationToken cancellationToken)
    {
        var identity = await _api.PostAsync("auth.test", new { }, cancellationToken);
        var events = new SlackEvents(this, _options, inbox, $"{identity["user_id"]}");
        await new SocketMode(_api, events, inbox).ListenAsync(cancellationToken);
    }

    /// <inheritdoc/>
    public override async Task<string?> SendAsync(OutboundMessage part, CancellationToken cancellationToken = default)
    {
        if (part.File is { } file)
        {
            return await _files.UploadAsync(part.Address, file, cancellationToken);
        }

        var message = TextOf(part.Address.Peer, part.Text).With("thread_ts", part.Address.Thread);
        await _api.PaceAsync(part.Address.Peer, cancellationToken);
        return (string?)(await _api.PostAsync("chat.postMessage", message, cancellationToken))["ts"];
    }

    /// <inheritdoc/>
    public override Task EditAsync(
        string peer, string messageId, string markdown, CancellationToken cancellationToken = default) =>
        _api.PostAsync("chat.update", TextOf(peer, markdown).With("ts", TsOf(messageId)), cancellationToken);

    /// <summary>The emoji is a name, such as <c>eyes</c>.</summary>
    public override Task ReactAsync(
        string peer, string messageId, string emoji, bool isOn = true, CancellationToken cancellationToken = default) =>
        _api.PostAsync(
            isOn ? "reactions.add" : "reactions.remove",
            new { channel = peer, timestamp = TsOf(messageId), name = emoji.Trim(':') },
            cancellationToken);

    /// <inheritdoc/>
    public override Task<string?> ReadAsync(InboundFile file, CancellationToken cancellationToken = default) =>
        _files.ReadAsync(file, cancellationToken);

    /// <summary>The content of a file that came with a message, up to 64 MiB.</summary>
    public Task<ReadOnlyMemory<byte>> DownloadAsync(
        InboundFile file, CancellationToken cancellationToken = default) =>
        _files.DownloadAsync(file, cancellationToken);

    /// <inheritdoc/>
    public override async Task<IReadOnlyList<InboundMessage>> EarlierAsync(
        ChatAddress address, string firstId, CancellationToken cancellationToken = default)
    {
        var (first, cursor) = (TsOf(firstId), address.Thread is null || address.Thread == TsOf(firstId) ? "" : null);
        List<JsonNode> earlier = [];
        for (var page = 0; cursor != "" && page < MostThreadPages; page++)
        {
            var asked = new { channel = address.Peer, ts = address.Thread, limit = 200, cursor };
            var reply = await _api.GetAsync("conversations.replies", asked, cancellationToken);
            earlier.AddRange(reply["messages"]?.AsArray().OfType<JsonNode>() ?? []);
            cursor = $"{reply["response_metadata"]?["next_cursor"]}";
        }

        return
        [
            .. from message in earlier.DistinctBy(message => $"{message["ts"]}")
               where string.CompareOrdinal($"{message["ts"]}", first) < 0
               select SlackMessage.Read(message, address.Peer, self: ""),
        ];
    }

    /// <inheritdoc/>
    public override async Task<string> CheckAsync(CancellationToken cancellationToken = default)
    {
        var identity = await _api.PostAsync("auth.test", new { }, cancellationToken);
        await _api.OpenSocketAsync(cancellationToken);
        if (_options.Speech is { } speech)
        {
            await new Transcriber(speech).CheckAsync(cancellationToken);
        }

        return $"Both tokens work. The bot is {identity["user"] ?? identity["user_id"]}.";
    }

    /// <summary>An inbound message's id has its channel in front.</summary>
    private static string TsOf(string id) => id[(id.LastIndexOf(':') + 1)..];

    // With any other parse, Slack itself would turn a plain @here into a ping.
    private Row TextOf(string channel, string markdown) => Row.From(
        new { channel, text = Mrkdwn.From(markdown, Options.AllowPings), parse = "none", unfurl_links = "false" });
}
