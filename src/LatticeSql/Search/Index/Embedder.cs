using System.Diagnostics;
using System.Numerics.Tensors;
using LatticeSql.History;
using LatticeSql.Search.Models;
using LatticeSql.Storage;

namespace LatticeSql.Search.Index;

/// <summary>The model failed, or gave something that is no vector.</summary>
internal sealed class EmbeddingException(string message, Exception? cause = null) : LatticeException(message, cause);

/// <summary>
/// Embeds a query, and the passages that wait. It holds no lock on the database or the index while a model works, and
/// each batch is stored as it comes.
/// </summary>
internal sealed class Embedder(SearchIndex file, SearchOptions options, CancellationToken cancellationToken)
{
    private const int LongestQuery = 4000;
    private const int MostTexts = 64;
    private const int MostCharacters = 64 * 1024;

    /// <summary>So many batches in a run are the model's fault, and not that of a few texts.</summary>
    private const int MostFailures = 14;

    private readonly Dictionary<string, Task<List<float[]>>> _queries = [];
    private long? _start;

    /// <summary>Why some passages were not embedded, if the model is to blame.</summary>
    public string? Failure { get; private set; }

    /// <summary>The query as a unit vector. Each model is asked once.</summary>
    public async Task<float[]> QueryAsync(EmbeddingModel model, string query)
    {
        if (!_queries.TryGetValue(model.Identity, out var asked))
        {
            var text = ValueText.Cut(query, LongestQuery);
            asked = _queries[model.Identity] = EmbedAsync(model, [text], null, cancellationToken);
        }

        return (await asked)[0];
    }

    /// <returns>How many passages still wait.</returns>
    /// <exception cref="StaleIndexException">The model is another than its name says.</exception>
    public async Task<int> CatchUpAsync(SearchedTable table, int dimensions)
    {
        var (waiting, stored) = (await WaitingAsync(table), await ReadAsync(table, all => all.DimensionsAsync()));
        if (stored is not null && stored != dimensions)
        {
            await ForgetAsync(table);
            throw new StaleIndexException($"The model of '{table.Name}' gives vectors of changing lengths. Check it.");
        }

        var left = options.Wait - Stopwatch.GetElapsedTime(_start ??= Stopwatch.GetTimestamp());
        if (waiting == 0 || left <= TimeSpan.Zero)
        {
            return waiting;
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        if (left?.TotalMilliseconds < int.MaxValue)
        {
            patience.CancelAfter(left.Value);
        }

        try
        {
            await DrainAsync(table, dimensions, waiting, patience.Token);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            // The time is up, and the next search goes on from here.
        }
        finally
        {
            options.Progress?.Report(new TableProgress(table.Name, waiting, waiting));
        }

        return await WaitingAsync(table);
    }

    public Task<int> WaitingAsync(SearchedTable table) => ReadAsync(table, vectors => vectors.CountWaitingAsync());

    /// <param name="model">The model.</param>
    /// <param name="texts">What to embed.</param>
    /// <param name="dimensions">The length that passages' vectors must have, or null for a query.</param>
    /// <param name="patience">Gives up, whether or not the model heeds it.</param>
    private static async Task<List<float[]>> EmbedAsync(
        EmbeddingModel model, List<string> texts, int? dimensions, CancellationToken patience)
    {
        IReadOnlyList<ReadOnlyMemory<float>> vectors;
        try
        {
            vectors = await model.EmbedAsync(texts, isQuery: dimensions is null, patience).WaitAsync(patience);
        }
        catch (Exception error) when (!patience.IsCancellationRequested)
        {
            throw new EmbeddingException($"The embedder failed: {error.Message}", error)
            {
                IsTransient = error is LatticeException { IsTransient: true } or OperationCanceledException,
            };
        }

        var isSound = vectors.Count == texts.Count && vectors.All(vector =>
            vector.Length > 0 && vector.Length == (dimensions ?? vector.Length)
            && float.IsFinite(TensorPrimitives.Norm(vector.Span)));
        return isSound
            ? [.. vectors.Select(vector => Unit(vector.Span))]
            : throw new EmbeddingException("The embedder must give each text one vector, all of one length.");
    }

    private static float[] Unit(ReadOnlySpan<float> vector)
    {
        var unit = new float[vector.Length];
        if (TensorPrimitives.Norm(vector) is > 0 and var norm)
        {
            TensorPrimitives.Divide(vector, norm, unit);
        }

        return unit;
    }

    /// <summary>Each failure halves the batches that a text may be in, which singles out a bad one.</summary>
    private static List<WaitingText> BatchOf(List<WaitingText> waiting)
    {
        var size = 0;
        return
        [
            .. waiting.TakeWhile((next, i) =>
                ((size += next.Text.Length) <= MostCharacters && i < MostTexts >> (int)Math.Min(next.Failures, 30))
                || i == 0),
        ];
    }

    private async Task DrainAsync(SearchedTable table, int dimensions, int total, CancellationToken patience)
    {
        using var turn = await file.TakeEmbeddingTurnAsync(patience);
        HashSet<long> refused = [];
        for (var (done, failuresInARun) = (0, 0); failuresInARun < MostFailures;)
        {
            var batch = BatchOf(await ReadAsync(table, vectors => vectors.NextWaitingAsync(MostTexts)));
            if (batch.Count == 0 || refused.Contains(batch[0].Id))
            {
                return;
            }

            options.Progress?.Report(new TableProgress(table.Name, Math.Min(done, total - 1), total));
            try
            {
                var vectors = await EmbedAsync(table.Model!, batch.ConvertAll(next => next.Text), dimensions, patience);
                await WriteAsync(table, async index =>
                {
                    await index.Vectors.StoreAsync(batch, vectors);
                    await index.TouchAsync();
                });
                (done, failuresInARun) = (done + batch.Count, 0);
            }
            catch (EmbeddingException error)
            {
                await WriteAsync(table, index => NoteFailureAsync(table, index, batch, error));
                refused.UnionWith(batch is [var only] ? [only.Id] : []);

                // An outage is not worth asking again.
                failuresInARun = error.IsTransient ? MostFailures : failuresInARun + 1;
            }
        }
    }

    private async Task NoteFailureAsync(
        SearchedTable table, TableIndex index, List<WaitingText> batch, EmbeddingException error)
    {
        await index.Vectors.NoteFailureAsync(batch);
        var key = batch is [var only] && await index.Vectors.RowWithAsync(only.Id) is { } row
            ? RowImage.Read(await index.KeyOfAsync(row))
            : null;
        Failure = key is null ? error.Message : $"One is in {table.Name} '{table.Table.Show(key)}'. {error.Message}";
    }

    private Task<bool> WriteAsync(SearchedTable table, Func<TableIndex, Task> write) => file.WriteAsync(
        async parts =>
        {
            await write(await parts.OfAsync(table));
            return true;
        },
        cancellationToken);

    private Task<bool> ForgetAsync(SearchedTable table) => file.WriteAsync(
        async parts =>
        {
            await (await parts.ResetAsync(table)).Vectors.ClearAsync();
            return true;
        },
        cancellationToken);

    private Task<T> ReadAsync<T>(SearchedTable table, Func<VectorTable, ValueTask<T>> read) =>
        file.ReadAsync(async parts => await read((await parts.OfAsync(table)).Vectors), cancellationToken);
}
