namespace LatticeSql.Agents.Google;

/// <summary>What is traded for an access token.</summary>
internal interface IGrant
{
    /// <summary>The address that the credential itself names.</summary>
    Uri? TokenUrl { get; }

    /// <summary>For whom it acts, if it says so.</summary>
    string? Subject { get; }

    Dictionary<string, string> FormFor(string scope);

    string RemedyFor(string error, string scope);

    /// <summary>Takes over a refresh token that has come with an access token.</summary>
    void Renew(string refreshToken);
}
