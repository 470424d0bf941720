using Microsoft.Extensions.AI;

namespace LatticeSql.Search.Models;

/// <summary>Whatever turns text into vectors.</summary>
internal abstract class EmbeddingModel
{
    /// <summary>Differs whenever its vectors could. Only its hash is stored.</summary>
    public abstract string Identity { get; }

    /// <summary>A vector for each text, in their order.</summary>
    public abstract Task<IReadOnlyList<ReadOnlyMemory<float>>> EmbedAsync(
        IReadOnlyList<string> texts, bool isQuery, CancellationToken cancellationToken);
}

internal sealed class GeneratorModel(IEmbeddingGenerator<string, Embedding<float>> generator) : EmbeddingModel
{
    public IEmbeddingGenerator<string, Embedding<float>> Generator => generator;

    public override string Identity => generator.GetService<EmbeddingGeneratorMetadata>() is { } about
        ? $"{about.ProviderName} {about.DefaultModelId} {about.DefaultModelDimensions}"
        : generator.GetType().FullName!;

    public override async Task<IReadOnlyList<ReadOnlyMemory<float>>> EmbedAsync(
        IReadOnlyList<string> texts, bool isQuery, CancellationToken cancellationToken) =>
        [.. (await generator.GenerateAsync(texts, null, cancellationToken)).Select(embedding => embedding.Vector)];
}

internal sealed class FunctionModel(string name, Func<string, CancellationToken, Task<float[]>> embed) : EmbeddingModel
{
    public override string Identity => name;

    public override async Task<IReadOnlyList<ReadOnlyMemory<float>>> EmbedAsync(
        IReadOnlyList<string> texts, bool isQuery, CancellationToken cancellationToken)
    {
        List<ReadOnlyMemory<float>> vectors = [];
        foreach (var text in texts)
        {
            vectors.Add(await embed(text, cancellationToken));
        }

        return vectors;
    }
}

/// <summary>Stands in where the definitions ask for the default model, and the application has given none.</summary>
internal sealed class MissingModel : EmbeddingModel
{
    public override string Identity => "";

    public override Task<IReadOnlyList<ReadOnlyMemory<float>>> EmbedAsync(
        IReadOnlyList<string> texts, bool isQuery, CancellationToken cancellationToken) =>
        throw new LatticeException(
            "There is no model. Set LatticeOptions.Embedder to a MiniLMGenerator from the package " +
            "LatticeSql.Embeddings, or give the table a url and a model.");
}
