using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>
/// Slack's Web API, its file host and Socket Mode. What is not acknowledged comes again on a new socket.
/// </summary>
internal sealed class FakeSlack : IAsyncDisposable
{
    public const string BotToken = "xoxb-0123456789";
    public const string AppToken = "xapp-0123456789";
    public const string Self = "UBOT";

    private readonly Loopback _server;
    private readonly ConcurrentDictionary<string, bool> _tickets = [];
    private readonly Lock _gate = new();
    private int _serial;
    private long _quietUntil;

    public FakeSlack() => _server = new(HandleAsync);

    public string Url => _server.Url;

    public ConcurrentQueue<FakeSocket> Sockets { get; } = [];

    public ConcurrentDictionary<int, object> Unacknowledged { get; } = [];

    /// <summary>The calls that have succeeded, with the method as <c>method</c>.</summary>
    public ConcurrentQueue<Dictionary<string, string>> Calls { get; } = [];

    public List<Dictionary<string, string>> Posts => [.. Calls.Where(call => call["method"] == "chat.postMessage")];

    /// <summary>The errors with which the next posts are refused. Null lets one through.</summary>
    public ConcurrentQueue<string?> Refusals { get; } = [];

    /// <summary>How many posts have come while a rate limit was in force.</summary>
    public int EarlyPosts { get; private set; }

    public ConcurrentDictionary<string, byte[]> Files { get; } = [];

    /// <summary>A thread's messages, which are listed one a page.</summary>
    public List<object> History { get; } = [];

    public string Config(string more = "") => $$"""
        channels:
          slack: { botToken: {{BotToken}}, appToken: {{AppToken}}, baseUrl: "{{Url}}", {{more}} }

        """;

    /// <summary>Raises a message's event, with some fields changed or added.</summary>
    public void Say(string text, string ts, object? more = null)
    {
        var message = JsonSerializer.SerializeToNode(
            new { type = "message", channel = "C1", channel_type = "channel", user = "U1", text, ts })!;
        foreach (var (name, value) in JsonSerializer.SerializeToNode(more ?? new { })!.AsObject())
        {
            message[name] = value?.DeepClone();
        }

        lock (_gate)
        {
            var id = Interlocked.Increment(ref _serial);
            Unacknowledged[id] = new { type = "event_callback", event_id = $"Ev{id}", @event = message };
            Sockets.LastOrDefault()?.Send(Envelope(id, attempt: 0));
        }
    }

    public object File(string name, string mimetype, byte[] content)
    {
        Files[name] = content;
        return new { name, mimetype, filetype = name.Split('.')[^1], url_private = $"{Url}/files/{name}" };
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private object Envelope(int id, int attempt) =>
        new { envelope_id = $"{id}", type = "events_api", payload = Unacknowledged[id], retry_attempt = attempt };

    private async Task HandleAsync(HttpContext context)
    {
        var (request, path) = (context.Request, context.Request.Path.Value!.Split('/'));
        switch (path[1])
        {
            case "link" when _tickets.TryRemove(path[2], out _):
                await ConnectAsync(new(context));
                break;
            case "files" when request.Headers.Authorization == $"Bearer {BotToken}" && Files.ContainsKey(path[2]):
                await context.Response.Body.WriteAsync(Files[path[2]]);
                break;
            case "upload":
                using (var body = new MemoryStream())
                {
                    await request.Body.CopyToAsync(body);
                    Files[path[2]] = body.ToArray();
                }

                break;
            case "api":
                var fields = request.HasFormContentType ? (await request.ReadFormAsync()).ToList() : [.. request.Query];
                var call = fields.ToDictionary(field => field.Key, field => $"{field.Value}");
                call["method"] = path[2];
                await CallAsync(context, call);
                break;
            default:
                context.Response.ContentType = "text/html";
                await context.Response.WriteAsync("<html>Sign in</html>");
                break;
        }
    }

    private Task ConnectAsync(FakeSocket socket)
    {
        lock (_gate)
        {
            socket.Send(new { type = "hello", num_connections = 1 });
            Unacknowledged.Keys.Order().ToList().ForEach(id => socket.Send(Envelope(id, attempt: 1)));
            Sockets.Enqueue(socket);
        }

        return socket.RunAsync(frame =>
        {
            lock (_gate)
            {
                Unacknowledged.TryRemove(int.Parse($"{frame["envelope_id"]}", null), out _);
            }
        });
    }

    private Task CallAsync(HttpContext context, Dictionary<string, string> call)
    {
        var token = call["method"] == "apps.connections.open" ? AppToken : BotToken;
        var error = context.Request.Headers.Authorization != $"Bearer {token}" ? "invalid_auth" : RefusalOf(call);
        if (error is null)
        {
            Calls.Enqueue(call);
            var answer = JsonSerializer.SerializeToNode(AnswerTo(call))!;
            answer["ok"] = true;
            return Loopback.AnswerAsync(context, answer);
        }

        if (error == "ratelimited")
        {
            (context.Response.Headers.RetryAfter, _quietUntil) = ("2", Environment.TickCount64 + 1900);
        }

        return Loopback.AnswerAsync(context, new { ok = false, error }, error == "ratelimited" ? 429 : 200);
    }

    private string? RefusalOf(Dictionary<string, string> call)
    {
        EarlyPosts += call["method"] == "chat.postMessage" && Environment.TickCount64 < _quietUntil ? 1 : 0;
        return call["method"] switch
        {
            "chat.postMessage" or "chat.update" when call["text"] == "" => "no_text",
            "chat.postMessage" or "chat.update" when call["text"].Length > 4000 => "msg_too_long",
            "chat.postMessage" => Refusals.TryDequeue(out var error) ? error : null,
            "reactions.add" or "reactions.remove" when !call.ContainsKey("timestamp") => "no_item_specified",
            _ => null,
        };
    }

    private object AnswerTo(Dictionary<string, string> call)
    {
        var id = $"{Interlocked.Increment(ref _serial)}";
        var page = int.Parse(call.GetValueOrDefault("cursor", "0"), null);
        return call["method"] switch
        {
            "auth.test" => new { team_id = "T1", user_id = Self, bot_id = "B1" },
            "apps.connections.open" when _tickets.TryAdd(id, true) => new { url = $"ws{Url[4..]}/link/{id}" },
            "chat.postMessage" => new { channel = call["channel"], ts = $"9.{id}" },
            "files.getUploadURLExternal" => new { upload_url = $"{Url}/upload/F{id}", file_id = $"F{id}" },
            "conversations.replies" => new
            {
                messages = History.Skip(page).Take(1),
                response_metadata = new { next_cursor = page + 1 < History.Count ? $"{page + 1}" : "" },
            },
            _ => new JsonObject(),
        };
    }
}
