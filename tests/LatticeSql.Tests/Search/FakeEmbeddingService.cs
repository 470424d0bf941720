using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace LatticeSql.Tests.Search;

/// <summary>OpenAI's and Voyage's endpoint and Ollama's, on the loopback interface.</summary>
internal sealed class FakeEmbeddingService : IDisposable
{
    private readonly HttpListener _listener = new();

    public FakeEmbeddingService()
    {
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            Url = $"http://{probe.LocalEndpoint}";
        }

        _listener.Prefixes.Add(Url + "/");
        _listener.Start();
        _ = ServeAsync();
    }

    public string Url { get; }

    public List<(string Path, string? Authorization, JsonElement Body)> Requests { get; } = [];

    /// <summary>What the next requests get in place of vectors. A status of 0 is no answer at all.</summary>
    public Queue<(int Status, string Body)> Answers { get; } = [];

    public void Dispose() => _listener.Close();

    private static (int Status, string Body) Embed(string path, JsonElement body)
    {
        var vectors = body.GetProperty("input").EnumerateArray().Select(text => LetterModel.VectorOf($"{text}"));

        // Only the index says which text a vector is for.
        var data = vectors.Select((embedding, index) => new { index, embedding }).Reverse();
        return path switch
        {
            "/api/embed" => (200, JsonSerializer.Serialize(new { embeddings = vectors })),
            "/v1/embeddings" => (200, JsonSerializer.Serialize(new { data })),
            _ => (404, ""),
        };
    }

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            var context = await _listener.GetContextAsync();
            var (path, body) = (
                context.Request.Url!.AbsolutePath,
                await JsonSerializer.DeserializeAsync<JsonElement>(context.Request.InputStream));
            Requests.Add((path, context.Request.Headers["Authorization"], body));
            var (status, answer) = Answers.TryDequeue(out var next) ? next : Embed(path, body);
            if (status > 0)
            {
                context.Response.StatusCode = status;
                context.Response.Headers["Retry-After"] = "0";
                context.Response.Close(Encoding.UTF8.GetBytes(answer), willBlock: true);
            }
        }
    }
}
