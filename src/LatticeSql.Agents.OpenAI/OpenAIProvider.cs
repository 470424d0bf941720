using System.ClientModel;
using System.ClientModel.Primitives;
using Microsoft.Extensions.AI;
using OpenAI;

namespace LatticeSql;

/// <summary>The models of OpenAI, or of any service with its chat endpoint, through its SDK.</summary>
public sealed class OpenAIProvider : ModelProvider
{
    private static readonly string[] Known = ["gpt-4o", "gpt-4o-mini", "o3-mini"];
    private static readonly string[] Prefixes = ["gpt-", "chatgpt-", "ft:"];

    private readonly ProviderOptions _options;

    /// <param name="options">
    /// It needs a key unless it has another address, to which <c>/v1</c> is added if it has no path.
    /// </param>
    public OpenAIProvider(ProviderOptions options)
        : base(options.Name ?? "openai") =>
        _options = options is { ApiKey: null, BaseUrl: null }
            ? throw new LatticeException("OpenAI needs a key. Add apiKey: ${OPENAI_API_KEY}.")
            : options;

    /// <inheritdoc/>
    public override string DefaultModel => _options.Models is [var first, ..] ? first : "gpt-4o";

    /// <inheritdoc/>
    public override bool Serves(string model) =>
        _options.Models.Contains(model) || (Name == "openai" && IsOpenAIs(model));

    /// <inheritdoc/>
    public override async Task<IReadOnlyList<string>> ListModelsAsync(CancellationToken cancellationToken = default) =>
        Name == "openai" ? [.. Known.Union(_options.Models)]
        : _options.Models is [_, ..] ? _options.Models
        : [.. (await Connect().GetOpenAIModelClient().GetModelsAsync(cancellationToken))
            .Value.Select(model => model.Id)];

    /// <inheritdoc/>
    public override Task CheckAsync(CancellationToken cancellationToken = default) =>
        Connect().GetOpenAIModelClient().GetModelsAsync(cancellationToken);

    /// <inheritdoc/>
    public override IChatClient CreateClient(string model) => Connect().GetChatClient(model).AsIChatClient();

    // The open weights, gpt-oss, are served by others.
    private static bool IsOpenAIs(string model) =>
        (model is ['o', >= '1' and <= '9', ..]
            || Prefixes.Any(prefix => model.StartsWith(prefix, StringComparison.Ordinal)))
        && !model.StartsWith("gpt-oss", StringComparison.Ordinal);

    private OpenAIClient Connect() => new(
        // The client insists on a key, which a local service ignores.
        new ApiKeyCredential(_options.ApiKey ?? "none"),
        new OpenAIClientOptions
        {
            Endpoint = _options.BaseUrl is { AbsolutePath: "/" } bare ? new Uri(bare, "v1") : _options.BaseUrl,
            Transport = new HttpClientPipelineTransport(_options.CreateHttpClient()),
            RetryPolicy = new ClientRetryPolicy(maxRetries: 0),
            NetworkTimeout = Timeout.InfiniteTimeSpan,
        });
}
