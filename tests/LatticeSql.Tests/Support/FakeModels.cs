using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>A request to a model, in any vendor's dialect.</summary>
internal sealed record Asked(string Vendor, JsonNode Body, CancellationToken Aborted)
{
    public string Model => (string)Body["model"]!;

    /// <summary>The first message of the user's.</summary>
    public string Prompt =>
        Body["messages"]!.AsArray().First(message => (string?)message!["role"] == "user")!["content"] switch
        {
            JsonArray parts => (string)parts[0]!["text"]!,
            var text => (string)text!,
        };

    public string Last => Body["messages"]!.AsArray()[^1]!.ToJsonString();

    public bool FollowsTool => Last.Contains("\"tool_result\"") || Last.Contains("\"role\":\"tool\"");
}

/// <summary>What a fake model answers. <see cref="Input"/> has no cached tokens in it.</summary>
internal sealed record Reply(string Text = "")
{
    public (string Name, string Arguments)? Tool { get; init; }

    public int Input { get; init; } = 1000;

    public int Output { get; init; } = 100;

    public int CacheRead { get; init; }

    public int CacheWrite { get; init; }

    public int CacheWriteHour { get; init; }

    /// <summary>Writes the whole response instead.</summary>
    public Func<HttpResponse, Task>? Raw { get; init; }

    public static Reply Status(int status, string body = "{}", string? retryAfter = null) => new()
    {
        Raw = response =>
        {
            (response.StatusCode, response.ContentType, response.Headers.RetryAfter) =
                (status, "application/json", retryAfter);
            return response.WriteAsync(body);
        },
    };
}

/// <summary>The chat endpoints of Anthropic, OpenAI and Ollama.</summary>
internal sealed class FakeModels : IAsyncDisposable
{
    public const string Key = "sk-test-0123456789abcdef";

    private readonly Loopback _server;

    public FakeModels(Func<Asked, Reply> answer)
        : this(asked => Task.FromResult(answer(asked)))
    {
    }

    public FakeModels(Func<Asked, Task<Reply>> answer) => _server = new(context => HandleAsync(context, answer));

    public string Url => _server.Url;

    public ConcurrentQueue<Asked> Requests { get; } = [];

    /// <summary>The config's section for all three.</summary>
    public string Providers => $$"""
        providers:
          anthropic: { apiKey: {{Key}}, baseUrl: "{{Url}}" }
          openai: { apiKey: {{Key}}, baseUrl: "{{Url}}/v1" }
          ollama: { baseUrl: "{{Url}}" }

        """;

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static object OfAnthropic(string model, Reply reply) => new
    {
        id = "msg_1",
        type = "message",
        role = "assistant",
        model,
        content = new object[]
        {
            reply.Tool is var (name, arguments)
                ? new { type = "tool_use", id = "toolu_1", name, input = JsonNode.Parse(arguments) }
                : new { type = "text", text = reply.Text },
        },
        stop_reason = reply.Tool is null ? "end_turn" : "tool_use",
        usage = new
        {
            input_tokens = reply.Input,
            output_tokens = reply.Output,
            cache_read_input_tokens = reply.CacheRead > 0 ? reply.CacheRead : (int?)null,
            cache_creation_input_tokens = reply.CacheWrite + reply.CacheWriteHour,
            cache_creation = reply.CacheWriteHour == 0
                ? null
                : new
                {
                    ephemeral_5m_input_tokens = reply.CacheWrite,
                    ephemeral_1h_input_tokens = reply.CacheWriteHour,
                },
        },
    };

    private static object OfOpenAI(string model, Reply reply)
    {
        object[]? tool_calls = reply.Tool is var (name, arguments)
            ? [new { id = "call_1", type = "function", function = new { name, arguments } }]
            : null;
        var message = new { role = "assistant", content = tool_calls is null ? reply.Text : null, tool_calls };
        return new
        {
            id = "chatcmpl-1",
            @object = "chat.completion",
            created = 1,
            model,
            choices = new[] { new { index = 0, finish_reason = tool_calls is null ? "stop" : "tool_calls", message } },
            usage = new
            {
                prompt_tokens = reply.Input + reply.CacheRead,
                completion_tokens = reply.Output,
                total_tokens = reply.Input + reply.CacheRead + reply.Output,
                prompt_tokens_details = new { cached_tokens = reply.CacheRead },
            },
        };
    }

    private static object OfOllama(string model, Reply reply)
    {
        object[]? tool_calls = reply.Tool is var (name, arguments)
            ? [new { function = new { name, arguments = JsonNode.Parse(arguments) } }]
            : null;
        return new
        {
            model,
            created_at = "2030-01-01T00:00:00Z",
            message = new { role = "assistant", content = reply.Text, tool_calls },
            done = true,
            done_reason = "stop",
            prompt_eval_count = reply.Input,
            eval_count = reply.Output,
        };
    }

    private async Task HandleAsync(HttpContext context, Func<Asked, Task<Reply>> answer)
    {
        var (request, response) = (context.Request, context.Response);
        if (request.Path == "/api/tags")
        {
            await response.WriteAsync("""{"models":[{"name":"llama3.2:latest","model":"llama3.2:latest","size":1}]}""");
            return;
        }

        var (vendor, isLetIn) = request.Path.Value switch
        {
            "/v1/messages" => ("anthropic",
                request.Headers["x-api-key"] == Key && request.Headers.ContainsKey("anthropic-version")),
            "/v1/chat/completions" => ("openai", request.Headers.Authorization == $"Bearer {Key}"),
            "/v1/models" => ("list", request.Headers.Authorization == $"Bearer {Key}"),
            "/api/chat" => ("ollama", true),
            _ => ("", false),
        };
        if (!isLetIn)
        {
            response.StatusCode = vendor == "" ? 404 : 401;
            return;
        }

        if (vendor == "list")
        {
            response.ContentType = "application/json";
            await response.WriteAsync("""{"object":"list","data":[],"has_more":false,"last_id":null}""");
            return;
        }

        var asked = new Asked(vendor, (await JsonNode.ParseAsync(request.Body))!, context.RequestAborted);
        Requests.Enqueue(asked);
        var reply = await answer(asked);
        Func<string, Reply, object> spell =
            vendor switch { "anthropic" => OfAnthropic, "openai" => OfOpenAI, _ => OfOllama };
        response.ContentType = "application/json";
        await (reply.Raw?.Invoke(response) ?? response.WriteAsync(JsonSerializer.Serialize(spell(asked.Model, reply))));
    }
}
