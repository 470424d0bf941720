using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Slack;

/// <summary>Reads a message as Slack's events and histories have it.</summary>
internal static class SlackMessage
{
    /// <summary>The same for a redelivery, and for the two events that a mention raises.</summary>
    public static string IdOf(string room, JsonNode? ts) => $"{room}:{ts}";

    public static InboundMessage Read(JsonNode message, string room, string self)
    {
        var (text, sender) = ($"{message["text"]}", $"{message["user"] ?? message["bot_id"]}");
        var isDirect = $"{message["channel_type"]}" == "im";

        // In a room each question opens a thread. A direct conversation stays one.
        var thread = (string?)message["thread_ts"] ?? (isDirect ? null : (string?)message["ts"]);
        return new(IdOf(room, message["ts"]), sender, new(room, thread), Mrkdwn.Unescape(text))
        {
            SenderName = (string?)message["user_profile"]?["real_name"],
            IsFromBot = message["bot_id"] is not null || sender == self || sender == "USLACKBOT",
            IsAddressed = isDirect || $"{message["type"]}" == "app_mention" || text.Contains($"<@{self}>"),
            Files = [.. message["files"]?.AsArray().OfType<JsonNode>().Select(SlackFile.Describe) ?? []],
        };
    }
}
