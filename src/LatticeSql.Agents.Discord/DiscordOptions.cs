namespace LatticeSql;

/// <summary>How a <see cref="DiscordChannel"/> reaches Discord.</summary>
/// <param name="Token">The bot's token.</param>
public sealed record DiscordOptions(string Token) : ChannelOptions("discord")
{
    /// <summary>The API's address, with its version.</summary>
    public Uri BaseUrl { get; init; } = new("https://discord.com/api/v10/");

    internal Uri Root => new($"{BaseUrl.AbsoluteUri.TrimEnd('/')}/");

    internal static DiscordOptions Read(Setting entry)
    {
        var usual = Read(new DiscordOptions(""), entry, "token", "baseUrl");
        return usual with
        {
            Token = entry.Required("token").Secret(),
            BaseUrl = entry["baseUrl"]?.Url() ?? usual.BaseUrl,
        };
    }
}
