using LatticeSql.Agents.Google;

namespace LatticeSql;

/// <summary>A way to sign in to Google. Nothing reads it out again.</summary>
public sealed class GoogleCredentials
{
    private GoogleCredentials(IGrant grant) => Grant = grant;

    internal IGrant Grant { get; }

    /// <summary>An OAuth client, and the refresh token that a user has granted it.</summary>
    public static GoogleCredentials FromRefreshToken(string clientId, string clientSecret, string refreshToken) =>
        new(new RefreshGrant(clientId, clientSecret, refreshToken));

    /// <summary>A service account.</summary>
    /// <param name="keyJson">The text of its key file.</param>
    /// <param name="subject">The user for whom it acts, by domain-wide delegation.</param>
    public static GoogleCredentials FromServiceAccount(string keyJson, string? subject = null) =>
        new(ServiceAccountGrant.Parse(keyJson, subject));

    internal static GoogleCredentials Read(Setting section)
    {
        section.Only("clientId", "clientSecret", "refreshToken", "keyFile", "subject");
        if (section["keyFile"] is not { } file)
        {
            return section["subject"] is { } subject
                ? throw subject.Error("Only a service account acts for somebody. Add its keyFile, or remove this.")
                : FromRefreshToken(
                    section.Required("clientId").Secret(),
                    section.Required("clientSecret").Secret(),
                    section.Required("refreshToken").Secret());
        }

        try
        {
            section.Only("keyFile", "subject");
            return FromServiceAccount(File.ReadAllText(file.FullPath()), section["subject"]?.Name());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The value may be the key itself, so it is not repeated.
            throw file.Error("No such file can be read. Give the path of the service account's JSON key.");
        }
    }
}
