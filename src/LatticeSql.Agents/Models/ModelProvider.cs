using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>A service with models. Its clients must not retry: the runtime does, and counts each call.</summary>
/// <param name="name">What <c>provider/model</c> calls it.</param>
public abstract class ModelProvider(string name)
{
    /// <summary>What <c>provider/model</c> calls it.</summary>
    public string Name => name;

    /// <summary>The model for whatever names none.</summary>
    public virtual string? DefaultModel => null;

    /// <summary>Any chat client as a provider. It stays yours to dispose.</summary>
    /// <param name="client">Gets the model in <see cref="ChatOptions.ModelId"/>.</param>
    /// <param name="models">Those that it serves. With none, it serves any.</param>
    public static ModelProvider From(IChatClient client, params string[] models) => new OfClient(client, models);

    /// <summary>Whether a model is its own by the name alone. Any other is looked for in its list.</summary>
    public abstract bool Serves(string model);

    /// <summary>The models that it is known to have, or says that it has.</summary>
    public abstract Task<IReadOnlyList<string>> ListModelsAsync(CancellationToken cancellationToken = default);

    /// <summary>Makes a request that costs nothing, and that fails if the key is wrong.</summary>
    public virtual Task CheckAsync(CancellationToken cancellationToken = default) => ListModelsAsync(cancellationToken);

    /// <summary>
    /// A client, which is kept and used from many threads. A <see cref="ServiceException"/> guides retries.
    /// </summary>
    public abstract IChatClient CreateClient(string model);

    /// <summary>The tokens that an answer has cost, or null if it does not say.</summary>
    public virtual TokenUsage? UsageOf(ChatResponse response) =>
        response.Usage is { } usage && (usage.InputTokenCount ?? usage.OutputTokenCount) is not null
            ? new((usage.InputTokenCount ?? 0) - (usage.CachedInputTokenCount ?? 0), usage.OutputTokenCount ?? 0)
            {
                CacheRead = usage.CachedInputTokenCount ?? 0,
            }
            : null;

    private sealed class OfClient(IChatClient client, string[] models)
        : ModelProvider(client.GetService<ChatClientMetadata>()?.ProviderName ?? "custom")
    {
        public override string DefaultModel =>
            models.FirstOrDefault() ?? client.GetService<ChatClientMetadata>()?.DefaultModelId ?? Name;

        public override bool Serves(string model) => models.Length == 0 || models.Contains(model);

        public override Task<IReadOnlyList<string>> ListModelsAsync(CancellationToken cancellationToken = default) =>
            Task.FromResult<IReadOnlyList<string>>(models.Length == 0 ? [DefaultModel] : models);

        public override IChatClient CreateClient(string model) => client;
    }
}
