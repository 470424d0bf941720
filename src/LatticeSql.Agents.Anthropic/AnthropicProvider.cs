using Anthropic;
using Anthropic.Models.Messages;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>Anthropic's models, through its SDK.</summary>
public sealed class AnthropicProvider : ModelProvider
{
    private static readonly string[] Known = ["claude-haiku-4-5", "claude-sonnet-4-6", "claude-opus-4-6"];

    private readonly ProviderOptions _options;

    /// <param name="options">It needs a key. The address is the one before <c>/v1/messages</c>.</param>
    public AnthropicProvider(ProviderOptions options)
        : base(options.Name ?? "anthropic") =>
        _options = options.ApiKey is null
            ? throw new LatticeException("Anthropic needs a key. Add apiKey: ${ANTHROPIC_API_KEY}.")
            : options;

    /// <inheritdoc/>
    public override string DefaultModel => "claude-sonnet-4-6";

    /// <inheritdoc/>
    public override bool Serves(string model) =>
        model.StartsWith("claude-", StringComparison.Ordinal) || _options.Models.Contains(model);

    /// <inheritdoc/>
    public override Task<IReadOnlyList<string>> ListModelsAsync(CancellationToken cancellationToken = default) =>
        Task.FromResult<IReadOnlyList<string>>([.. Known.Union(_options.Models)]);

    /// <inheritdoc/>
    public override Task CheckAsync(CancellationToken cancellationToken = default) =>
        Connect().Models.List(cancellationToken: cancellationToken);

    /// <inheritdoc/>
    public override IChatClient CreateClient(string model) => Connect().AsIChatClient(model);

    /// <inheritdoc/>
    public override TokenUsage? UsageOf(ChatResponse response)
    {
        if (response.RawRepresentation is not Message { Usage: var usage })
        {
            return base.UsageOf(response);
        }

        return new TokenUsage(usage.InputTokens, usage.OutputTokens)
        {
            CacheRead = usage.CacheReadInputTokens ?? 0,
            CacheWrite = usage.CacheCreation?.Ephemeral5mInputTokens ?? usage.CacheCreationInputTokens ?? 0,
            CacheWriteHour = usage.CacheCreation?.Ephemeral1hInputTokens ?? 0,
        };
    }

    private AnthropicClient Connect()
    {
        var address = _options.BaseUrl?.AbsoluteUri.TrimEnd('/') ?? "https://api.anthropic.com";
        var http = _options.CreateHttpClient();
        if (_options.BaseUrl is not null)
        {
            // The SDK sends the key as a bearer token. A gateway may know only the API's older header.
            http.DefaultRequestHeaders.Add("x-api-key", _options.ApiKey);
        }

        return new AnthropicClient
        {
            ApiKey = _options.ApiKey,
            OpenTelemetry = false,
            BaseUrl = address.EndsWith("/v1", StringComparison.Ordinal) ? address[..^"/v1".Length] : address,
            HttpClient = http,
            MaxRetries = 0,
            Timeout = TimeSpan.FromDays(1),
        };
    }
}
