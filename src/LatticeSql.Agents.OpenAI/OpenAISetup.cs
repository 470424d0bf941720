namespace LatticeSql;

/// <summary>Lets a config name OpenAI.</summary>
public static class OpenAISetup
{
    /// <summary>These options with the type of provider <c>openai</c>.</summary>
    public static RuntimeOptions WithOpenAI(this RuntimeOptions options) =>
        options.WithProviderType("openai", provider => new OpenAIProvider(provider));
}
