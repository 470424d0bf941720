using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Google;

/// <summary>The access token for one scope, fetched once however many calls ask for it.</summary>
internal sealed class AccessTokens(GoogleOptions options, string scope)
{
    private const int SpareSeconds = 60;

    private readonly Lock _gate = new();
    private Task<Token>? _token;

    public static Uri GooglesUrl { get; } = new("https://oauth2.googleapis.com/token");

    public string Scope => $"https://www.googleapis.com/auth/{scope}";

    private IGrant Grant => options.Credentials.Grant;

    /// <param name="refused">A token that Google has just turned down.</param>
    /// <param name="cancellationToken">Stops waiting. Others may still want the token.</param>
    public async Task<string> GetAsync(string? refused, CancellationToken cancellationToken)
    {
        Task<Token> token;
        lock (_gate)
        {
            var isSpent = _token is null || _token.IsFaulted || (_token.IsCompletedSuccessfully
                && (_token.Result.Value == refused || _token.Result.Until < DateTimeOffset.UtcNow));
            token = _token = isSpent ? FetchAsync() : _token!;
        }

        return (await token.WaitAsync(cancellationToken)).Value;
    }

    private async Task<Token> FetchAsync()
    {
        var url = options.TokenUrl ?? Grant.TokenUrl
            ?? (options.BaseUrl is { } other ? new Uri(other, "/token") : GooglesUrl);
        var reply = await ServiceReply.FetchAsync(
            new(HttpMethod.Post, url) { Content = new FormUrlEncodedContent(Grant.FormFor(Scope)) });
        if (!reply.IsSuccess || reply.Json?["access_token"] is not { } value)
        {
            var error = Markdown.Truncate(reply.Json?["error"] is JsonValue code ? $"{code}" : "", 40, "…");
            var isTransient = reply.Status is 429 or >= 500
                || error is "internal_failure" or "server_error" or "temporarily_unavailable";

            // With no status, so that it cannot be taken for the answer to a call.
            throw new ServiceException(
                $"Google refuses to sign in: {(error == "" ? $"status {reply.Status}" : error)}. " +
                (isTransient ? "Try again later." : Grant.RemedyFor(error, Scope)))
            {
                IsTransient = isTransient,
                RetryAfter = reply.RetryAfter,
            };
        }

        if (reply.Json["refresh_token"] is { } next)
        {
            Grant.Renew($"{next}");
        }

        var seconds = int.TryParse($"{reply.Json["expires_in"]}", out var given) ? given : 3600;
        return new($"{value}", DateTimeOffset.UtcNow.AddSeconds(Math.Max(seconds - SpareSeconds, seconds / 2)));
    }

    private sealed record Token(string Value, DateTimeOffset Until);
}
