namespace LatticeSql;

/// <summary>Lets a config name Discord.</summary>
public static class DiscordSetup
{
    /// <summary>These options with the type of channel <c>discord</c>.</summary>
    public static RuntimeOptions WithDiscord(this RuntimeOptions options) =>
        options.WithChannelType("discord", entry => new DiscordChannel(DiscordOptions.Read(entry)));
}
