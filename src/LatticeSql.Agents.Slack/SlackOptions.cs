namespace LatticeSql;

/// <summary>How a <see cref="SlackChannel"/> reaches Slack.</summary>
/// <param name="BotToken">The bot's token, which starts with <c>xoxb-</c>.</param>
/// <param name="AppToken">The app's token for Socket Mode, which starts with <c>xapp-</c>.</param>
public sealed record SlackOptions(string BotToken, string AppToken) : ChannelOptions("slack")
{
    /// <summary>Another address than <c>https://slack.com/api/</c>. <c>/api</c> is added if it has no path.</summary>
    public Uri? BaseUrl { get; init; }

    /// <summary>
    /// The one host that files are fetched from, with the token: <c>files.slack.com</c>, or that of the base URL.
    /// </summary>
    public Uri? FileUrl { get; init; }

    /// <summary>The name of an emoji that marks a message as taken, such as <c>eyes</c>.</summary>
    public string? Reaction { get; init; }

    /// <summary>Transcribes the voice messages that Slack has not.</summary>
    public SpeechOptions? Speech { get; init; }

    internal Uri Api => BaseUrl switch
    {
        null => new("https://slack.com/api/"),
        { AbsolutePath: "/" } => new(BaseUrl, "api/"),
        _ => new($"{BaseUrl.AbsoluteUri.TrimEnd('/')}/"),
    };

    internal Uri FileHost => FileUrl ?? BaseUrl ?? new("https://files.slack.com");

    internal static SlackOptions Read(Setting entry) =>
        Read(new SlackOptions("", ""), entry, "botToken", "appToken", "baseUrl", "fileUrl", "reaction", "speech") with
        {
            BotToken = entry.Required("botToken").Secret(),
            AppToken = entry.Required("appToken").Secret(),
            BaseUrl = entry["baseUrl"]?.Url(),
            FileUrl = entry["fileUrl"]?.Url(),
            Reaction = entry["reaction"]?.Name(),
            Speech = entry["speech"] is { } speech ? SpeechOptions.Read(speech) : null,
        };
}
