using System.Collections.Concurrent;
using Microsoft.Extensions.AI;

namespace LatticeSql.Agents.Models;

/// <summary>A model at its provider.</summary>
internal sealed class RoutedModel(ModelProvider provider, string name)
{
    private long _notBefore;

    public ModelProvider Provider => provider;

    public string Name => name;

    /// <summary>Traced as OpenTelemetry's conventions have it, and so without what is said.</summary>
    public IChatClient Client => LazyInitializer.EnsureInitialized(
        ref field, () => new OpenTelemetryChatClient(provider.CreateClient(name), null, LatticeServices.TelemetryName));

    /// <summary>Until when the service has asked to be left alone, by every run of this process.</summary>
    public DateTimeOffset NotBefore
    {
        get => new(Volatile.Read(ref _notBefore), TimeSpan.Zero);
        set => Volatile.Write(ref _notBefore, value.UtcTicks);
    }
}

/// <summary>
/// Finds the provider of a name. The providers are made, and their SDKs loaded, when it is first asked.
/// </summary>
internal sealed class ModelRouter(ModelOptions options, Func<List<ModelProvider>> createProviders)
{
    private static readonly TimeSpan LongestListing = TimeSpan.FromSeconds(15);

    private readonly Lazy<List<ModelProvider>> _providers = new(createProviders);
    private readonly ConcurrentDictionary<string, RoutedModel> _models = new();

    public List<ModelProvider> Providers => _providers.Value;

    /// <summary>A model, or else that of a purpose, and then those to fall back on.</summary>
    public async Task<List<RoutedModel>> ChainAsync(string? model, string purpose, CancellationToken cancellationToken)
    {
        var first = model ?? options.ResolveForPurpose(purpose)
            ?? Providers.Select(provider => provider.DefaultModel).FirstOrDefault(name => name is not null)
            ?? throw new ServiceException(Providers.Count == 0
                ? "There is no provider of models. Add one under providers."
                : "No model is named. Set the agent's model, or models.default.");
        List<RoutedModel> chain = [];
        foreach (var name in options.FallbackChain.Prepend(first))
        {
            chain.Add(await ResolveAsync(name, cancellationToken));
        }

        return [.. chain.Distinct()];
    }

    public async Task<RoutedModel> ResolveAsync(string name, CancellationToken cancellationToken)
    {
        var model = options.Resolve(name);
        if (_models.TryGetValue(model, out var known))
        {
            return known;
        }

        var routed = model.Split('/', 2) is [var prefix, var rest] && Providers.Find(p => p.Name == prefix) is { } named
            ? new RoutedModel(named, rest)
            : new RoutedModel(
                Providers.Find(p => p.Serves(model)) ?? await DiscoverAsync(model, cancellationToken), model);
        return _models.GetOrAdd(model, _models.GetOrAdd($"{routed.Provider.Name}/{routed.Name}", routed));
    }

    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellationToken)
    {
        List<string> all = [];
        foreach (var provider in Providers)
        {
            all.AddRange((await ListAsync(provider, cancellationToken)).Select(model => $"{provider.Name}/{model}"));
        }

        return all;
    }

    private static async Task<IReadOnlyList<string>> ListAsync(
        ModelProvider provider, CancellationToken cancellationToken)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(LongestListing);
        try
        {
            return await provider.ListModelsAsync(patience.Token);
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested)
        {
            var cause = ServiceException.In(error)?.Message ?? "It gave no list in time.";
            throw new ServiceException($"The models of '{provider.Name}' cannot be listed. {cause}")
            {
                IsTransient = true,
            };
        }
    }

    private async Task<ModelProvider> DiscoverAsync(string model, CancellationToken cancellationToken)
    {
        List<string> known = [.. options.Aliases.Keys];
        ServiceException? outage = null;
        foreach (var provider in Providers)
        {
            try
            {
                // Ollama's names carry a tag, of which "latest" may be left out.
                var offered = await ListAsync(provider, cancellationToken);
                if (offered.Contains(model) || offered.Contains($"{model}:latest"))
                {
                    return provider;
                }

                known.AddRange(offered);
            }
            catch (ServiceException error)
            {
                outage = error;
            }
        }

        var remedy = Providers.Count == 0
            ? "There is no provider; add one under providers."
            : $"{outage?.Message ?? Spelling.Suggest(model, known)} Write any other as PROVIDER/MODEL.";
        throw new ServiceException($"'{model}' is neither an alias nor a model of a provider. {remedy}")
        {
            IsTransient = outage is not null,
        };
    }
}
