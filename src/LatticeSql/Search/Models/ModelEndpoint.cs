namespace LatticeSql;

/// <summary>A model at a service. For embeddings, the dialects of OpenAI, Ollama and Voyage are known.</summary>
public sealed class ModelEndpoint
{
    internal const int DefaultTimeoutMs = 30_000;

    /// <summary>Names the service and its model.</summary>
    /// <param name="url">The endpoint, or its base such as <c>https://api.openai.com/v1</c>.</param>
    /// <param name="model">The model's name there.</param>
    public ModelEndpoint(Uri url, string model)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(model);
        Url = IsUsable(url) ? url : throw new ArgumentException(UrlRule, nameof(url));
        Model = model;
    }

    /// <summary>As it was given.</summary>
    public Uri Url { get; }

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>Gives the bearer key when a request needs it.</summary>
    public Func<string>? ApiKey { get; init; }

    /// <summary>How long one request may take. Thirty seconds by default.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMilliseconds(DefaultTimeoutMs);

    internal static string UrlRule => "The URL must start with http:// or https://, and have no password in it.";

    internal static bool IsUsable(Uri url) => url is { IsAbsoluteUri: true, Scheme: "http" or "https", UserInfo: "" };
}
