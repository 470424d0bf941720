using System.Diagnostics;
using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Slack;

/// <summary>Slack's Web API, whose refusals come under status 200.</summary>
internal sealed class SlackApi(SlackOptions options)
{
    private const string OpenSocket = "apps.connections.open";

    /// <summary>Slack takes about one message a second in a channel, and a short burst.</summary>
    private const int Burst = 3;

    private readonly RateGate _gate = new();
    private readonly Dictionary<string, long> _lastPosts = [];

    public Task<JsonObject> PostAsync(string method, object arguments, CancellationToken cancellationToken) =>
        CallAsync(method, new(HttpMethod.Post, UrlOf(method)) { Content = FormOf(arguments) }, cancellationToken);

    public async Task<JsonObject> GetAsync(string method, object arguments, CancellationToken cancellationToken)
    {
        using var form = FormOf(arguments);
        var query = await form.ReadAsStringAsync(cancellationToken);
        return await CallAsync(method, new(HttpMethod.Get, UrlOf($"{method}?{query}")), cancellationToken);
    }

    /// <summary>An address that is good for one connection. It holds a ticket, so no message may show it.</summary>
    public async Task<Uri> OpenSocketAsync(CancellationToken cancellationToken) =>
        new($"{(await PostAsync(OpenSocket, new { }, cancellationToken))["url"]}");

    /// <summary>Waits for a turn to post in a channel.</summary>
    public Task PaceAsync(string channel, CancellationToken cancellationToken)
    {
        var (now, second) = (Stopwatch.GetTimestamp(), Stopwatch.Frequency);
        lock (_lastPosts)
        {
            var turn = _lastPosts[channel] =
                Math.Max(_lastPosts.GetValueOrDefault(channel) + second, now - (Burst * second));
            return Task.Delay(Stopwatch.GetElapsedTime(now, Math.Max(now, turn)), cancellationToken);
        }
    }

    private static FormUrlEncodedContent FormOf(object arguments) => new(
        from pair in Row.From(arguments)
        where pair.Value is not null
        select KeyValuePair.Create(pair.Key, FormattableString.Invariant($"{pair.Value}")));

    private static string RemedyFor(string code, string method, JsonObject? answer) => code switch
    {
        "not_authed" or "invalid_auth" or "token_revoked" or "token_expired" or "not_allowed_token_type" =>
            method == OpenSocket
                ? " Make an app-level token with connections:write, and give it as appToken."
                : " Install the app again, and give its bot token as botToken.",
        "account_inactive" or "user_removed_from_team" or "team_disabled" => " Install the app in a live workspace.",
        "missing_scope" => $" Add the scope {answer?["needed"] ?? "that it needs"} to the app, and install it again.",
        "not_in_channel" or "channel_not_found" => " Check the channel's id, and invite the bot to it.",
        "msg_too_long" => " Shorten the text.",
        _ => "",
    };

    private Uri UrlOf(string path) => new(options.Api, path);

    private async Task<JsonObject> CallAsync(
        string method, HttpRequestMessage request, CancellationToken cancellationToken)
    {
        await _gate.WaitAsync([method], cancellationToken);
        request.Headers.Authorization = new("Bearer", method == OpenSocket ? options.AppToken : options.BotToken);
        var reply = await ServiceReply.FetchAsync(request, cancellationToken: cancellationToken);
        var code = $"{reply.Json?["error"]}";
        if (reply.IsSuccess && ($"{reply.Json?["ok"]}" == "true" || code is "already_reacted" or "no_reaction"))
        {
            return reply.Json!;
        }

        _gate.Close(method, reply.RetryAfter);
        if (code == "" || !code.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'))
        {
            throw reply.Refusal($"{reply.Host} answered {method} with status {reply.Status}.", isTransient: true);
        }

        // Listening ends only for a cause that is known to last.
        var remedy = RemedyFor(code, method, reply.Json);
        var mayPass = (remedy == "" && method is OpenSocket or "auth.test") || code is "ratelimited" or "rate_limited"
            or "internal_error" or "fatal_error" or "service_unavailable" or "request_timeout";
        throw reply.Refusal($"Slack refuses {method}: {code}.{remedy}", mayPass ? true : null);
    }
}
