namespace LatticeSql.Tests.Search;

public sealed class EndpointTests : IDisposable
{
    private const string Key = "sk-not-a-real-key";

    private readonly FakeEmbeddingService _service = new();

    [Theory]
    [InlineData("", "small", "/v1/embeddings", "")]
    [InlineData("/v1/", "small", "/v1/embeddings", "")]
    [InlineData("/v1/embeddings", "voyage-4", "/v1/embeddings", "query document document")]
    [InlineData("/api/embed", "nomic", "/api/embed", "")]
    [InlineData("/api/embeddings", "nomic", "/api/embed", "")]
    public async Task Each_dialect_gets_batches_at_its_path(string given, string model, string path, string inputTypes)
    {
        await using var project = await OpenAsync($"url: {_service.Url}{given}, model: {model}");
        await project.Db.Table("note").InsertManyAsync(Enumerable.Range(0, 70).Select(n => new { body = $"x {n}" }));

        Assert.StartsWith("2 1 ", await project.FindAsync("zzzzb", SearchMode.Semantic));

        var bodies = _service.Requests.ConvertAll(request => request.Body);
        Assert.All(_service.Requests, sent => Assert.Equal((path, $"Bearer {Key}"), (sent.Path, sent.Authorization)));
        Assert.All(bodies, body => Assert.Equal(model, body.GetProperty("model").GetString()));
        Assert.Equal([1, 64, 8], bodies.Select(body => body.GetProperty("input").GetArrayLength()));
        var types = bodies.Select(body => body.TryGetProperty("input_type", out var type) ? $"{type}" : "");
        Assert.Equal(inputTypes, string.Join(' ', types).Trim());
    }

    [Fact]
    public async Task A_busy_service_is_asked_again()
    {
        await using var project = await OpenAsync($"url: {_service.Url}, model: m");
        _service.Answers.Enqueue((429, ""));
        _service.Answers.Enqueue((503, ""));

        Assert.Empty((await project.Db.SearchAsync("zzz")).Warnings);
    }

    [Theory]
    [InlineData(401, $"Incorrect key: {Key}", "Check the API key")]
    [InlineData(404, $$"""{"error":"model not found for {{Key}}"}""", "model not found")]
    [InlineData(404, "Cannot POST /v1/embeddings?k=hush", "?k=(…)")]
    [InlineData(200, "<html>", "something other than embeddings")]
    [InlineData(200, """{"data":[]}""", "each text one vector")]
    [InlineData(0, "", "Raise timeoutMs")]
    public async Task A_failure_is_explained_without_the_key(int status, string answer, string cause)
    {
        var timeout = status == 0 ? 50 : 60_000;
        await using var project = await OpenAsync($"url: '{_service.Url}?k=hush', model: m, timeoutMs: {timeout}");
        _service.Answers.Enqueue((status, answer));

        var result = await project.Db.SearchAsync("zzz");

        Assert.Equal("2", result.Keys());
        Assert.Contains(cause, result.Warnings[0]);
        Assert.DoesNotContain(Key, string.Concat(result.Warnings));
    }

    public void Dispose() => _service.Dispose();

    private static Task<Project> OpenAsync(string endpoint)
    {
        Environment.SetEnvironmentVariable("LATTICE_TEST_EMBEDDING_KEY", Key);
        return Project.OpenAsync(
            $$"""
            entities:
              note: { fts: true, embeddings: { apiKeyEnv: LATTICE_TEST_EMBEDDING_KEY, {{endpoint}} } }
            """,
            Notes.Sql + "INSERT INTO note (body) VALUES ('bbb'), ('zzz')");
    }
}
