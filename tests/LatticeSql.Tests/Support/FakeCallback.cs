using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace LatticeSql.Tests.Support;

/// <summary>The other end of a webhook: it signs and posts messages, and takes signed replies.</summary>
internal sealed class FakeCallback : IAsyncDisposable
{
    public const string Secret = "sécret";

    private readonly Loopback _server;
    private readonly HttpClient _http = new(new HttpClientHandler { UseProxy = false });

    public FakeCallback() => _server = new(async context =>
    {
        using var reader = new StreamReader(context.Request.Body);
        var (body, headers) = (await reader.ReadToEndAsync(), context.Request.Headers);
        var signed = headers.TryGetValue("X-Webhook-Timestamp", out var time) ? $"{time}.{body}" : body;
        context.Response.StatusCode = headers["X-Webhook-Signature"] != $"sha256={Sign(signed)}" ? 401
            : Refusals.TryDequeue(out var status) ? status
            : 204;
        if (context.Response.StatusCode == 204)
        {
            Replies.Enqueue(JsonNode.Parse(body)!);
        }
    });

    public int Port { get; } = Loopback.FreePort();

    public ConcurrentQueue<JsonNode> Replies { get; } = [];

    public ConcurrentQueue<int> Refusals { get; } = [];

    public static string Sign(string text) => Sign(Encoding.UTF8.GetBytes(text));

    public static string Sign(byte[] body) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(Secret), body));

    public string Config(string more = "") => $$"""
        channels:
          webhook: { port: {{Port}}, secret: {{Secret}}, callbackUrl: "{{_server.Url}}/reply", {{more}} }

        """;

    public Task<(int Status, string Body)> PostAsync(string body) =>
        PostAsync(new StringContent(body), ("X-Webhook-Signature", Sign(body)));

    public async Task<(int Status, string Body)> PostAsync(HttpContent body, params (string, string)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"http://127.0.0.1:{Port}/webhook/inbound");
        request.Content = body;
        Array.ForEach(headers, header => request.Headers.Add(header.Item1, header.Item2));
        using var response = await _http.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    public ValueTask DisposeAsync()
    {
        _http.Dispose();
        return _server.DisposeAsync();
    }
}
