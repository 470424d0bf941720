using System.Numerics.Tensors;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.AI;

namespace LatticeSql.Benchmarks;

/// <summary>
/// Words by Zipf's law and vectors at random, since a scan takes the same time whatever they are, and their floors.
/// </summary>
internal sealed class Synthetic : IEmbeddingGenerator<string, Embedding<float>>
{
    public const int Dimensions = 384;

    private const int Vocabulary = 30_000;

    /// <summary>About as many of the commonest words are stop words in English, and would not be looked up.</summary>
    private const int Commonest = 50;

    private readonly Random _random = new(2026);

    /// <summary>How many vectors it has made.</summary>
    public int Count { get; private set; }

    /// <summary>The top 10 from a bare FTS5 table named <c>bare</c>.</summary>
    public static Task MatchAsync(SqliteCommand select, string query)
    {
        if (select.Parameters.Count == 0)
        {
            select.CommandText = "SELECT rowid, body FROM bare WHERE bare MATCH $q ORDER BY rank LIMIT 10";
            select.Parameters.Add("$q", SqliteType.Text);
        }

        select.Parameters[0].Value = query.Replace(" ", " OR ");
        using var reader = select.ExecuteReader();
        while (reader.Read())
        {
            _ = reader.GetString(1);
        }

        return Task.CompletedTask;
    }

    /// <summary>One sum over the bytes of some vectors.</summary>
    public static Func<string, Task> Scan(int vectors)
    {
        var plain = new float[vectors * Dimensions];
        Array.Fill(plain, 0.5f);
        return _ => Task.FromResult(TensorPrimitives.Sum<float>(plain));
    }

    public string Text(int words, int from = 1) => string.Join(
        ' ',
        Enumerable.Range(0, words).Select(_ => $"w{(int)(from * Math.Pow(Vocabulary / from, _random.NextDouble()))}"));

    public string[] Queries(int count) => [.. Enumerable.Range(0, count).Select(_ => Text(4, Commonest))];

    public Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
        IEnumerable<string> values,
        EmbeddingGenerationOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Task.FromResult<GeneratedEmbeddings<Embedding<float>>>([.. values.Select(_ => Vector())]);

    public object? GetService(Type serviceType, object? serviceKey = null) => null;

    public void Dispose()
    {
    }

    private Embedding<float> Vector()
    {
        Count++;
        return new(Enumerable.Range(0, Dimensions).Select(_ => _random.NextSingle() - 0.5f).ToArray());
    }
}
