using System.Globalization;
using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Discord;

/// <summary>
/// Discord's REST calls. Discord.Net's own cannot ask for a nonce to be enforced, which is what keeps a crash from
/// repeating a reply.
/// </summary>
internal sealed class DiscordApi(DiscordOptions options)
{
    public const string TokenRemedy = "Reset the bot's token in the developer portal, and give the new one as token.";

    private const string Everywhere = "";

    private readonly RateGate _gate = new();

    public async Task<JsonObject?> CallAsync(
        HttpMethod method, string path, HttpContent? content, CancellationToken cancellationToken)
    {
        // Limits count for each route and channel.
        var bucket = $"{method} {string.Join('/', path.Split('/').Take(2))}";
        await _gate.WaitAsync([Everywhere, bucket], cancellationToken);
        var request = new HttpRequestMessage(method, new Uri(options.Root, path)) { Content = content };
        request.Headers.Authorization = new("Bot", options.Token);
        request.Headers.TryAddWithoutValidation("User-Agent", "DiscordBot (LatticeSql, 1)");
        var reply = await ServiceReply.FetchAsync(request, cancellationToken: cancellationToken);
        if (reply.Header("X-RateLimit-Remaining") == "0")
        {
            _gate.Close(bucket, Seconds(reply.Header("X-RateLimit-Reset-After")));
        }

        if (reply.Status == 429)
        {
            var pause = Seconds($"{reply.Json?["retry_after"]}") ?? reply.RetryAfter;
            _gate.Close($"{reply.Json?["global"]}" == "true" ? Everywhere : bucket, pause);
            throw new ServiceException("Discord asks for a pause.")
            {
                Status = reply.Status,
                RetryAfter = pause,
                IsTransient = true,
            };
        }

        return reply.IsSuccess ? reply.Json : throw reply.Refusal($"Discord answered {reply.Status}. {CauseOf(reply)}");
    }

    private static TimeSpan? Seconds(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var seconds) && seconds is >= 0 and < 1e5
            ? TimeSpan.FromSeconds(seconds)
            : null;

    private string CauseOf(ServiceReply reply) => (reply.Status, $"{reply.Json?["code"]}") switch
    {
        (401, _) => TokenRemedy,
        (_, "10003") => "There is no such channel. Check its id.",
        (_, "50001" or "50013") => "The bot may not do that there. Give its role the permission.",
        _ => Markdown.Truncate($"{reply.Json?["message"]}".Replace(options.Token, "[token]"), 200, "…"),
    };
}
