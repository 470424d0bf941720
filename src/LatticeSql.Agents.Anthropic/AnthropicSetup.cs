namespace LatticeSql;

/// <summary>Lets a config name Anthropic.</summary>
public static class AnthropicSetup
{
    /// <summary>These options with the type of provider <c>anthropic</c>.</summary>
    public static RuntimeOptions WithAnthropic(this RuntimeOptions options) =>
        options.WithProviderType("anthropic", provider => new AnthropicProvider(provider));
}
