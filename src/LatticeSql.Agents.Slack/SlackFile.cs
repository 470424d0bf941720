using System.Text.Json;
using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Slack;

/// <summary>What is kept of a shared file until its task runs.</summary>
internal sealed record SlackFile(string? Url, string Kind, string MediaType, long Size, bool IsVoice)
{
    private static readonly string[] Recordings = ["aac", "mp4", "m4a", "ogg", "webm", "mp3", "wav", "flac"];
    private static readonly string[] TextTypes = ["/json", "/xml", "/yaml", "/x-yaml", "/javascript", "/x-sh"];

    /// <summary>The whole of Slack's transcript, if that is finished.</summary>
    public string? SubtitlesUrl { get; init; }

    /// <summary>The start of that transcript.</summary>
    public string? Preview { get; init; }

    public bool HasText() => MediaType.StartsWith("text/", StringComparison.Ordinal)
        || TextTypes.Any(type => MediaType.EndsWith(type, StringComparison.Ordinal));

    public static InboundFile Describe(JsonNode file)
    {
        var (kind, transcript) = ($"{file["filetype"]}".ToLowerInvariant(), file["transcription"]);
        var isFinished = $"{transcript?["status"]}" == "complete";
        var kept = new SlackFile(
            (string?)(file["url_private_download"] ?? file["url_private"]),
            kind,
            $"{file["mimetype"]}",
            (long?)file["size"] ?? 0,
            $"{file["subtype"]}" == "slack_audio" || Recordings.Contains(kind))
        {
            SubtitlesUrl = isFinished ? (string?)file["vtt"] : null,
            Preview = (string?)transcript?["preview"]?["content"] is { Length: > 0 } preview ? preview : null,
        };
        return new InboundFile($"{file["name"] ?? file["title"] ?? "file"}")
        {
            Source = JsonSerializer.Serialize(kept),
            Text = isFinished && (bool?)transcript?["preview"]?["has_more"] != true ? kept.Preview : null,
        };
    }

    public static SlackFile Of(InboundFile shared) => JsonSerializer.Deserialize<SlackFile>(
        shared.Source ?? throw new LatticeException($"'{shared.Name}' has not come from Slack."))!;
}
