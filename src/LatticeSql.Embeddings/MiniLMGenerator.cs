using LatticeSql.Embeddings;
using Microsoft.Extensions.AI;

namespace LatticeSql;

/// <summary>
/// all-MiniLM-L6-v2 on this machine's processor: English, 384 dimensions, the first 256 tokens of a text. The model is
/// loaded at the first call. Safe to use from many threads.
/// </summary>
/// <example><c>.Options(options => options with { Embedder = new MiniLMGenerator() })</c></example>
public sealed class MiniLMGenerator : IEmbeddingGenerator<string, Embedding<float>>
{
    // Stored vectors are known by these names. A change to the model or to its tokens needs a new one.
    private static readonly EmbeddingGeneratorMetadata Metadata =
        new("lattice", providerUri: null, "all-MiniLM-L6-v2", MiniLMModel.Dimensions);

    private readonly Lock _turn = new();
    private MiniLMModel? _model;
    private bool _isDisposed;

    /// <inheritdoc/>
    public Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
        IEnumerable<string> values,
        EmbeddingGenerationOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        List<string> texts = [.. values];
        return Task.Run(() => Generate(texts, cancellationToken), cancellationToken);
    }

    /// <inheritdoc/>
    public object? GetService(Type serviceType, object? serviceKey = null) =>
        serviceKey is not null ? null
        : serviceType == typeof(EmbeddingGeneratorMetadata) ? Metadata
        : serviceType.IsInstanceOfType(this) ? this
        : null;

    /// <summary>Frees the model, once a call that is under way has ended.</summary>
    public void Dispose()
    {
        lock (_turn)
        {
            _isDisposed = true;
            _model?.Dispose();
        }
    }

    // One call keeps every core busy, so calls take turns.
    private GeneratedEmbeddings<Embedding<float>> Generate(List<string> texts, CancellationToken cancellationToken)
    {
        lock (_turn)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            var vectors = (_model ??= new MiniLMModel()).Embed(texts, cancellationToken);
            return [.. vectors.Select(vector => new Embedding<float>(vector) { ModelId = Metadata.DefaultModelId })];
        }
    }
}
