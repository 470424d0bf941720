using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Slack;

/// <summary>Hands the envelopes that are about messages to the inbox.</summary>
/// <param name="channel">The channel.</param>
/// <param name="options">Its options.</param>
/// <param name="inbox">The inbox.</param>
/// <param name="self">The bot's user.</param>
internal sealed class SlackEvents(SlackChannel channel, SlackOptions options, ChannelInbox inbox, string self)
{
    /// <summary>Whether to acknowledge it. Slack sends again what is not.</summary>
    public async Task<bool> TakeAsync(JsonObject envelope, CancellationToken cancellationToken)
    {
        try
        {
            if (envelope["payload"]?["event"] is { } happened && $"{happened["type"]}" is "message" or "app_mention")
            {
                await TakeAsync(happened, $"{happened["channel"]}", cancellationToken);
            }

            return true;
        }
        catch (LatticeException error)
        {
            return !error.IsTransient;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or FormatException)
        {
            // It has a shape that no message has, and would have it again.
            return true;
        }
    }

    private async Task TakeAsync(JsonNode happened, string room, CancellationToken cancellationToken)
    {
        switch ($"{happened["subtype"]}")
        {
            case "" or "file_share" or "thread_broadcast" or "me_message":
                var message = SlackMessage.Read(happened, room, self);
                if (await inbox.ReceiveAsync(message, cancellationToken) == Reception.Accepted
                    && options.Reaction is { } emoji)
                {
                    _ = MarkAsync(message, emoji, cancellationToken);
                }

                break;
            case "message_changed" when happened["message"] is { } changed:
                // A deleted message that has replies stays as a tombstone.
                var text = $"{changed["subtype"]}" == "tombstone" ? null : Mrkdwn.Unescape($"{changed["text"]}");
                await inbox.ReviseAsync(SlackMessage.IdOf(room, changed["ts"]), text, cancellationToken);
                break;
            case "message_deleted":
                await inbox.ReviseAsync(SlackMessage.IdOf(room, happened["deleted_ts"]), null, cancellationToken);
                break;
        }
    }

    // A courtesy, for which no acknowledgement waits and nothing is tried again.
    private async Task MarkAsync(InboundMessage message, string emoji, CancellationToken cancellationToken) =>
        await channel.ReactAsync(message.Address.Peer, message.Id, emoji, isOn: true, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
