using Microsoft.Extensions.AI;
using OllamaSharp;

namespace LatticeSql;

/// <summary>The models of an Ollama server, which is asked for their names.</summary>
/// <param name="options">
/// The address is <c>http://localhost:11434</c> by default. A key is sent as a bearer token.
/// </param>
public sealed class OllamaProvider(ProviderOptions options) : ModelProvider(options.Name ?? "ollama")
{
    /// <inheritdoc/>
    public override string? DefaultModel => options.Models is [var first, ..] ? first : null;

    /// <inheritdoc/>
    public override bool Serves(string model) => options.Models.Contains(model);

    /// <inheritdoc/>
    public override async Task<IReadOnlyList<string>> ListModelsAsync(CancellationToken cancellationToken = default)
    {
        using var client = Connect("");
        return [.. (await client.ListLocalModelsAsync(cancellationToken)).Select(model => model.Name)];
    }

    /// <inheritdoc/>
    public override IChatClient CreateClient(string model) => Connect(model);

    private OllamaApiClient Connect(string model)
    {
        var http = options.CreateHttpClient();
        http.BaseAddress = new Uri($"{options.BaseUrl?.AbsoluteUri.TrimEnd('/') ?? "http://localhost:11434"}/");
        http.DefaultRequestHeaders.Authorization = options.ApiKey is { } key ? new("Bearer", key) : null;
        return new OllamaApiClient(http, model);
    }
}
