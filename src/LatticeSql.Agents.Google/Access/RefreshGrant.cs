namespace LatticeSql.Agents.Google;

/// <summary>What a user has granted an OAuth client.</summary>
internal sealed class RefreshGrant(string clientId, string clientSecret, string refreshToken) : IGrant
{
    private volatile string _refreshToken = refreshToken;

    public Uri? TokenUrl => null;

    public string? Subject => null;

    public Dictionary<string, string> FormFor(string scope) => new()
    {
        ["grant_type"] = "refresh_token",
        ["client_id"] = clientId,
        ["client_secret"] = clientSecret,
        ["refresh_token"] = _refreshToken,
    };

    public string RemedyFor(string error, string scope) => error == "invalid_grant"
        ? $"The refreshToken has expired or was revoked. Grant a new one for {scope}."
        : "Check the clientId and the clientSecret.";

    public void Renew(string refreshToken) => _refreshToken = refreshToken;
}
