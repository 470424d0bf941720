using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Google;

/// <summary>Calls to one of Google's APIs under one scope, with their retries.</summary>
/// <param name="options">The credentials.</param>
/// <param name="host">Google's host for the API.</param>
/// <param name="root">The path that all calls start with.</param>
/// <param name="scope">The scope's last word.</param>
internal sealed class GoogleApi(GoogleOptions options, string host, string root, string scope)
{
    private const int MostTries = 6;

    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(2);

    private readonly AccessTokens _tokens = new(options, scope);
    private readonly RateGate _gate = new();

    /// <param name="path">Escaped already.</param>
    /// <param name="query">Those that are null are left out.</param>
    /// <param name="cancellationToken">Gives up.</param>
    public Task<JsonObject> GetAsync(string path, object query, CancellationToken cancellationToken)
    {
        var pairs =
            from pair in Row.From(query)
            where pair.Value is not null
            select $"{pair.Key}={Uri.EscapeDataString(FormattableString.Invariant($"{pair.Value}"))}";
        return CallAsync($"{path}?{string.Join('&', pairs)}".TrimEnd('?'), null, cancellationToken);
    }

    /// <summary>It is tried again only after an answer that says that nothing was done.</summary>
    public Task<JsonObject> PostAsync(string path, JsonObject body, CancellationToken cancellationToken) =>
        CallAsync(path, body.ToJsonString(), cancellationToken);

    private static JsonObject? ErrorOf(ServiceReply reply) => reply.Json?["error"] as JsonObject;

    // Google also says "too fast" with a 403.
    private static bool IsRateLimit(ServiceReply reply) => reply.Status == 429 || (reply.Status == 403
        && ErrorOf(reply)?["errors"] is JsonArray errors && errors.OfType<JsonObject>().Any(
            error => $"{error["domain"]}" == "usageLimits" && $"{error["reason"]}" != "accessNotConfigured"));

    // A host that cannot be reached, or asks for a long pause, is left to the next sync.
    private static bool MayRepeat(ServiceException error, bool isRead) =>
        error is { IsTransient: true, Status: not (0 or 200) } && !(error.RetryAfter > LongestPause)
        && (isRead || error.Status is 403 or 429);

    private async Task<JsonObject> CallAsync(string path, string? body, CancellationToken cancellationToken)
    {
        string? refused = null;
        for (var tries = 1; ; tries++)
        {
            await _gate.WaitAsync([scope], cancellationToken);
            try
            {
                var token = await _tokens.GetAsync(refused, cancellationToken);
                var reply = await ServiceReply.FetchAsync(RequestOf(path, body, token), null, cancellationToken);
                if (reply.Status != 401 || refused is not null)
                {
                    return reply.IsSuccess && reply.Json is { } answer ? answer : throw RefusalOf(reply, token);
                }

                refused = token;
            }
            catch (ServiceException error) when (tries < MostTries && MayRepeat(error, isRead: body is null))
            {
                _gate.Close(scope, error.RetryAfter ?? TimeSpan.FromSeconds(1 << (tries - 1)));
            }
        }
    }

    private HttpRequestMessage RequestOf(string path, string? body, string token)
    {
        var start = options.BaseUrl?.AbsoluteUri.TrimEnd('/') ?? $"https://{host}";
        return new(body is null ? HttpMethod.Get : HttpMethod.Post, $"{start}/{root}/{path}")
        {
            Content = body is null ? null : new StringContent(body, null, "application/json"),
            Headers = { Authorization = new("Bearer", token) },
        };
    }

    private ServiceException RefusalOf(ServiceReply reply, string token)
    {
        var said = Markdown.Truncate($"{ErrorOf(reply)?["message"]}".Replace(token, "[token]"), 300, "…").TrimEnd('.');
        var remedy = IsRateLimit(reply) ? " Try again later."
            : reply.Status is 401 or 403 ? $" Enable the API in the project, and grant {_tokens.Scope}."
            : reply.Status == 404 ? " Check the id, and that the account may see it."
            : reply.IsSuccess ? " The answer cannot be read. Check the baseUrl."
            : "";
        return reply.Refusal(
            $"{reply.Host} answered {reply.Status}{(said == "" ? "" : ": ")}{said}.{remedy}",
            IsRateLimit(reply) || reply.IsSuccess ? true : null);
    }
}
