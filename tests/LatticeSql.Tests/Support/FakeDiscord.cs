using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>Discord's gateway and the REST routes of a bot, with one server that has the channel 20.</summary>
internal sealed class FakeDiscord : IAsyncDisposable
{
    public const string Token = "MTAw.fake.0123456789";
    public const string Self = "100";

    private const int Intents = 37377;

    private readonly Loopback _server;
    private readonly List<object> _dispatches = [];
    private int _serial = 5000;

    public FakeDiscord() => _server = new(HandleAsync);

    public ConcurrentQueue<FakeSocket> Sockets { get; } = [];

    /// <summary>The messages that have been made, each with its channel as <c>channel_id</c>.</summary>
    public ConcurrentQueue<JsonNode> Messages { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>The statuses with which the next posts are refused.</summary>
    public ConcurrentQueue<int> Refusals { get; } = [];

    /// <summary>Runs between the making of a message and its answer.</summary>
    public Func<HttpContext, Task> BeforeAnswer { get; set; } = _ => Task.CompletedTask;

    /// <summary>The code with which the gateway turns every session down.</summary>
    public int? CloseCode { get; init; }

    private string GatewayUrl => $"ws{_server.Url[4..]}";

    public string Config(string more = "") => $$"""
        channels:
          discord: { token: {{Token}}, baseUrl: "{{_server.Url}}/api/v10", {{more}} }

        """;

    public void Say(string id, string content, bool isDirect = false, bool isBot = false)
    {
        var message = new Dictionary<string, object?>
        {
            ["id"] = id,
            ["type"] = 0,
            ["channel_id"] = isDirect ? "30" : "20",
            ["author"] = User(isBot ? "8" : "7", isBot),
            ["content"] = content,
            ["timestamp"] = "2030-01-01T00:00:00+00:00",
            ["mentions"] = content.Contains($"<@{Self}>") ? new[] { User(Self, isBot: true) } : [],
            ["attachments"] = Array.Empty<object>(),
        };
        if (!isDirect)
        {
            message["guild_id"] = "10";
        }

        Dispatch("MESSAGE_CREATE", message);
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static object User(string id, bool isBot) =>
        new { id, username = $"user{id}", discriminator = "0", bot = isBot };

    private static object Guild(object[] none) => new
    {
        id = "10",
        name = "Team",
        owner_id = "7",
        unavailable = false,
        preferred_locale = "en-US",
        roles = new[] { new { id = "10", name = "@everyone", permissions = "0", colors = new { primary_color = 0 } } },
        channels = new[] { new { id = "20", type = 0, name = "general", permission_overwrites = none } },
        members = none,
        presences = none,
        voice_states = none,
        threads = none,
        emojis = none,
        stickers = none,
        features = none,
        guild_scheduled_events = none,
    };

    private void Dispatch(string t, object d)
    {
        lock (_dispatches)
        {
            _dispatches.Add(new { op = 0, s = _dispatches.Count + 1, t, d });
            Sockets.LastOrDefault()?.Send(_dispatches[^1]);
        }
    }

    private void Take(FakeSocket socket, JsonNode frame)
    {
        var (op, data) = ((int)frame["op"]!, frame["d"]);
        lock (_dispatches)
        {
            if (op == 1)
            {
                socket.Send(new { op = 11 });
            }
            else if (op == 2 && (CloseCode ?? ((int)data!["intents"]! == Intents ? null : 4013)) is { } code)
            {
                socket.Close(code);
            }
            else if (op == 2)
            {
                _dispatches.Clear();
                Sockets.Enqueue(socket);
                Dispatch("READY", Ready());
                Dispatch("GUILD_CREATE", Guild([]));
            }
            else if (op == 6)
            {
                _dispatches.Skip((int)data!["seq"]!).ToList().ForEach(socket.Send);
                Sockets.Enqueue(socket);
                Dispatch("RESUMED", new { });
            }
        }
    }

    private object Ready() => new
    {
        v = 10,
        user = User(Self, isBot: true),
        session_id = "session",
        resume_gateway_url = GatewayUrl,
        guilds = new[] { new { id = "10", unavailable = true } },
        private_channels = Array.Empty<object>(),
        application = new { id = Self, flags = 0 },
    };

    private Task HandleAsync(HttpContext context)
    {
        if (context.WebSockets.IsWebSocketRequest)
        {
            var socket = new FakeSocket(context);
            socket.Send(new { op = 10, d = new { heartbeat_interval = 40_000 } });
            return socket.RunAsync(frame => Take(socket, frame));
        }

        var (method, path) = (context.Request.Method, context.Request.Path.Value!.Replace("/api/v10/", ""));
        Requests.Enqueue($"{method} {path}");
        var limit = new { total = 1000, remaining = 999, reset_after = 1, max_concurrency = 1 };
        return (method, path.Split('/')) switch
        {
            _ when context.Request.Headers.Authorization != $"Bot {Token}" =>
                Loopback.AnswerAsync(context, new { message = "401: Unauthorized", code = 0 }, 401),
            ("GET", ["gateway", ..]) =>
                Loopback.AnswerAsync(context, new { url = GatewayUrl, shards = 1, session_start_limit = limit }),
            ("GET", ["users", "@me"]) => Loopback.AnswerAsync(context, User(Self, isBot: true)),
            ("POST", ["channels", "20" or "30", "messages"] and var parts) => PostAsync(context, parts[1]),
            ("PATCH" or "PUT" or "DELETE", ["channels", "20", "messages", ..]) =>
                Loopback.AnswerAsync(context, new { }),
            _ => Loopback.AnswerAsync(context, new { message = "Unknown Channel", code = 10003 }, 404),
        };
    }

    private async Task PostAsync(HttpContext context, string channel)
    {
        var form = context.Request.HasFormContentType ? await context.Request.ReadFormAsync() : null;
        var message =
            (form is null ? await JsonNode.ParseAsync(context.Request.Body) : JsonNode.Parse(form["payload_json"]!))!;
        var isBad = $"{message["content"]}".Length > 2000 || $"{message["nonce"]}".Length > 25
            || ($"{message["content"]}".Trim() == "" && form is null);
        if ((isBad ? 400 : Refusals.TryDequeue(out var next) ? next : 0) is > 0 and var status)
        {
            context.Response.Headers.RetryAfter = status == 429 ? "1" : null;
            var code = status switch { 400 => 50035, 403 => 50013, _ => 0 };
            await Loopback.AnswerAsync(
                context, new { message = "No", code, retry_after = 0.3, global = false }, status);
            return;
        }

        var made = Messages.FirstOrDefault(
            old => (bool?)message["enforce_nonce"] == true && $"{old["nonce"]}" == $"{message["nonce"]}");
        if (made is null)
        {
            (message["id"], message["channel_id"]) = ($"{Interlocked.Increment(ref _serial)}", channel);
            message["file"] = form?.Files["files[0]"]?.FileName;
            Messages.Enqueue(made = message);
        }

        await BeforeAnswer(context);
        await Loopback.AnswerAsync(context, made);
    }
}
