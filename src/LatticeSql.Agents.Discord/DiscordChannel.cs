using System.Net.Http.Json;
using System.Text.Json.Nodes;
using LatticeSql.Agents.Discord;

namespace LatticeSql;

/// <summary>A Discord bot, in servers and direct messages. A peer is a channel's id, or a thread's.</summary>
/// <param name="options">Its token.</param>
public sealed class DiscordChannel(DiscordOptions options) : ChatChannel(options)
{
    private const int LongestMessage = 2000;

    private readonly DiscordApi _api = new(options);

    /// <inheritdoc/>
    public override IReadOnlyList<string> Split(string markdown) => MessageText.Split(markdown, LongestMessage);

    /// <inheritdoc/>
    public override Task ListenAsync(ChannelInbox inbox, CancellationToken cancellationToken) =>
        new DiscordGateway(options, inbox, cancellationToken).ListenAsync();

    /// <inheritdoc/>
    public override async Task<string?> SendAsync(OutboundMessage part, CancellationToken cancellationToken = default)
    {
        var message = MessageOf(part.Text);
        if (part.Key is not null)
        {
            (message["nonce"], message["enforce_nonce"]) = (part.Key, true);
        }

        if (part.ReplyTo is { } asked)
        {
            message["message_reference"] = new JsonObject { ["message_id"] = asked, ["fail_if_not_exists"] = false };
        }

        HttpContent content = part.File is var (name, bytes)
            ? new MultipartFormDataContent
            {
                { JsonContent.Create(message), "payload_json" },
                { new ReadOnlyMemoryContent(bytes), "files[0]", name },
            }
            : Json(message);
        var path = $"channels/{Id(part.Address.Thread ?? part.Address.Peer)}/messages";
        return (string?)(await _api.CallAsync(HttpMethod.Post, path, content, cancellationToken))?["id"];
    }

    /// <inheritdoc/>
    public override Task EditAsync(
        string peer, string messageId, string markdown, CancellationToken cancellationToken = default) =>
        _api.CallAsync(HttpMethod.Patch, PathOf(peer, messageId), Json(MessageOf(markdown)), cancellationToken);

    /// <summary>The emoji is the character itself, or <c>name:id</c> for a server's own.</summary>
    public override Task ReactAsync(
        string peer, string messageId, string emoji, bool isOn = true, CancellationToken cancellationToken = default) =>
        _api.CallAsync(
            isOn ? HttpMethod.Put : HttpMethod.Delete,
            $"{PathOf(peer, messageId)}/reactions/{Uri.EscapeDataString(emoji.Replace(".", ""))}/@me",
            null,
            cancellationToken);

    /// <inheritdoc/>
    public override async Task<string> CheckAsync(CancellationToken cancellationToken = default) =>
        $"The token is {(await _api.CallAsync(HttpMethod.Get, "users/@me", null, cancellationToken))?["username"]}'s.";

    private static StringContent Json(JsonObject message) => new(message.ToJsonString(), null, "application/json");

    private static string PathOf(string peer, string messageId) => $"channels/{Id(peer)}/messages/{Id(messageId)}";

    private static string Id(string text) => text != "" && text.All(char.IsAsciiDigit)
        ? text
        : throw new LatticeException($"'{text}' is no id of Discord's. Copy one there in developer mode.");

    // Without allowed_mentions, Discord pings whomever a text names.
    private JsonObject MessageOf(string text) => new()
    {
        ["content"] = text,
        ["allowed_mentions"] = new JsonObject
        {
            ["parse"] = new JsonArray(
            [
                .. from kind in new[] { Pings.Users, Pings.Roles, Pings.Everyone }
                   where Options.AllowPings.HasFlag(kind)
                   select (JsonNode)kind.ToString().ToLowerInvariant(),
            ]),
            ["replied_user"] = false,
        },
    };
}
