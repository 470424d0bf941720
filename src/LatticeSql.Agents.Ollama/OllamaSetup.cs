namespace LatticeSql;

/// <summary>Lets a config name Ollama.</summary>
public static class OllamaSetup
{
    /// <summary>These options with the type of provider <c>ollama</c>.</summary>
    public static RuntimeOptions WithOllama(this RuntimeOptions options) =>
        options.WithProviderType("ollama", provider => new OllamaProvider(provider));
}
