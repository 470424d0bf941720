namespace LatticeSql;

/// <summary>Lets a config name a webhook.</summary>
public static class WebhookSetup
{
    /// <summary>These options with the type of channel <c>webhook</c>.</summary>
    public static RuntimeOptions WithWebhook(this RuntimeOptions options) =>
        options.WithChannelType("webhook", entry => new WebhookChannel(WebhookOptions.Read(entry)));
}
