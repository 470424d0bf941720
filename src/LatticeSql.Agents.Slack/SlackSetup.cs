namespace LatticeSql;

/// <summary>Lets a config name Slack.</summary>
public static class SlackSetup
{
    /// <summary>These options with the type of channel <c>slack</c>.</summary>
    public static RuntimeOptions WithSlack(this RuntimeOptions options) =>
        options.WithChannelType("slack", entry => new SlackChannel(SlackOptions.Read(entry)));
}
