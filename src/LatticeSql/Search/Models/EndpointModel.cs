using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using LatticeSql.Storage;

namespace LatticeSql.Search.Models;

/// <summary>
/// A client of <see cref="ModelEndpoint"/>. The three dialects differ in a path and two fields, which is not worth
/// three vendors' libraries.
/// </summary>
internal sealed class EndpointModel(ModelEndpoint endpoint) : EmbeddingModel
{
    private const int Attempts = 3;
    private const int OllamaPort = 11434;
    private const int LongestQuote = 200;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(20);

    // A redirect could send users' text to a host that the config does not name.
    private static readonly Lazy<HttpClient> Client = new(() => new HttpClient(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    });

    // Without the URL, so that a server can move and its vectors stay.
    public override string Identity => $"endpoint {endpoint.Model}";

    /// <summary>What a message calls it. A path or a query could hold a key.</summary>
    private string Host => endpoint.Url.Authority;

    private bool IsVoyage =>
        endpoint.Url.Host.EndsWith("voyageai.com", StringComparison.Ordinal)
        || endpoint.Model.StartsWith("voyage", StringComparison.OrdinalIgnoreCase);

    private Uri Target => new UriBuilder(endpoint.Url)
    {
        Path = endpoint.Url.AbsolutePath.TrimEnd('/') switch
        {
            "" => endpoint.Url.Port == OllamaPort ? "/api/embed" : "/v1/embeddings",

            // Ollama's older endpoint takes only one text.
            "/api" or "/api/embeddings" => "/api/embed",
            var path when path.EndsWith("/v1", StringComparison.Ordinal) => path + "/embeddings",
            _ => endpoint.Url.AbsolutePath,
        },
    }.Uri;

    public override async Task<IReadOnlyList<ReadOnlyMemory<float>>> EmbedAsync(
        IReadOnlyList<string> texts, bool isQuery, CancellationToken cancellationToken)
    {
        var key = endpoint.ApiKey?.Invoke().Trim();
        for (var attempt = 1; ; attempt++)
        {
            using var response = await PostAsync(Body(texts, isQuery), key, attempt < Attempts, cancellationToken);
            if (response is null)
            {
                continue;
            }

            var answer = await response.Content.ReadAsByteArrayAsync(cancellationToken);
            if (response.IsSuccessStatusCode)
            {
                return Vectors(answer);
            }

            var status = response.StatusCode;
            var isPassing = status is HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;
            var pause = response.Headers.RetryAfter?.Delta ?? (FirstPause * attempt);
            if (!isPassing || attempt == Attempts || pause > LongestPause)
            {
                var message = $"{Host} answered {(int)status}. {Advice(status, answer, key)}";
                throw new LatticeException(message) { IsTransient = isPassing };
            }

            await Task.Delay(pause, cancellationToken);
        }
    }

    private static ReadOnlyMemory<float> Numbers(JsonElement array) =>
        array.EnumerateArray().Select(number => number.GetSingle()).ToArray();

    private string Advice(HttpStatusCode status, byte[] answer, string? key)
    {
        // Such an answer may quote a part of the key.
        if (status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
        {
            return "Check the API key.";
        }

        var said = Encoding.UTF8.GetString(answer).ReplaceLineEndings(" ").Trim();
        var inUrl = endpoint.Url.PathAndQuery.Split('/', '?', '&', '=')
            .Where(part => part.Length > "v1".Length && part is not ("api" or "embed" or "embeddings" or "key"));
        foreach (var secret in inUrl.SelectMany(part => new[] { part, Uri.UnescapeDataString(part) }).Prepend(key))
        {
            said = string.IsNullOrEmpty(secret) ? said : said.Replace(secret, "(…)", StringComparison.Ordinal);
        }

        var quote = said.Length > 0 ? $" It said: {ValueText.Cut(said, LongestQuote)}" : "";
        return $"Check the url and the model.{quote}";
    }

    private string Body(IReadOnlyList<string> texts, bool isQuery)
    {
        var body = new JsonObject
        {
            ["model"] = endpoint.Model,
            ["input"] = new JsonArray([.. texts.Select(text => JsonValue.Create(text))]),
        };
        if (IsVoyage)
        {
            body["input_type"] = isQuery ? "query" : "document";
        }

        return body.ToJsonString();
    }

    /// <returns>Null if the connection was dropped, and may be tried again.</returns>
    private async Task<HttpResponseMessage?> PostAsync(
        string body, string? key, bool mayRetry, CancellationToken cancellationToken)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, Target);
        request.Content = new StringContent(body, Encoding.UTF8, "application/json");
        if (!string.IsNullOrEmpty(key))
        {
            request.Headers.Authorization = key.AsSpan().ContainsAnyExceptInRange('!', '~')
                ? throw new LatticeException("The API key has a space or a character that no key has. Correct it.")
                : new AuthenticationHeaderValue("Bearer", key);
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(endpoint.Timeout);
        try
        {
            return await Client.Value.SendAsync(request, patience.Token);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            var message = $"{Host} gave no answer in {(long)endpoint.Timeout.TotalMilliseconds} ms. Raise timeoutMs.";
            throw new LatticeException(message) { IsTransient = true };
        }
        catch (HttpRequestException error) when (mayRetry && error.InnerException is IOException)
        {
            return null;
        }
        catch (HttpRequestException error)
        {
            var message = $"Cannot reach {Host}: {error.Message.TrimEnd('.')}. Check the url.";
            throw new LatticeException(message) { IsTransient = true };
        }
    }

    private List<ReadOnlyMemory<float>> Vectors(byte[] answer)
    {
        try
        {
            using var json = JsonDocument.Parse(answer);
            if (!json.RootElement.TryGetProperty("data", out var data))
            {
                return [.. json.RootElement.GetProperty("embeddings").EnumerateArray().Select(Numbers)];
            }

            var ordered = data.EnumerateArray()
                .OrderBy(item => item.TryGetProperty("index", out var index) ? index.GetInt32() : 0);
            return [.. ordered.Select(item => Numbers(item.GetProperty("embedding")))];
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new LatticeException($"{Host} answered with something other than embeddings. Check the url.");
        }
    }
}
