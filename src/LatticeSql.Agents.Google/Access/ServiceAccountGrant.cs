using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LatticeSql.Agents.Google;

/// <summary>An assertion that a service account signs with its key.</summary>
internal sealed class ServiceAccountGrant(string account, string privateKey, Uri? tokenUrl, string? subject) : IGrant
{
    public Uri? TokenUrl => tokenUrl;

    public string? Subject => subject;

    public static ServiceAccountGrant Parse(string keyJson, string? subject)
    {
        try
        {
            var file = JsonElement.Parse(keyJson);
            var (account, key) = (file.GetProperty("client_email"), file.GetProperty("private_key").GetString()!);
            using var rsa = RSA.Create();
            rsa.ImportFromPem(key);
            var url = file.TryGetProperty("token_uri", out var named) ? new Uri(named.GetString()!) : null;
            return new(account.GetString()!, key, url, subject);
        }
        catch (JsonException error)
        {
            throw new LatticeException($"The key is not JSON on its line {error.LineNumber + 1}. Download it again.");
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidOperationException or ArgumentException
            or CryptographicException or FormatException)
        {
            throw new LatticeException(
                "The key is not a service account's, with client_email and private_key. Download a new one as JSON.");
        }
    }

    public Dictionary<string, string> FormFor(string scope)
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();

        // The audience is Google's own address, wherever the assertion is sent.
        var claims = new JsonObject
        {
            ["iss"] = account,
            ["scope"] = scope,
            ["aud"] = AccessTokens.GooglesUrl.AbsoluteUri,
            ["iat"] = now,
            ["exp"] = now + 3600,
        };
        if (subject is not null)
        {
            claims["sub"] = subject;
        }

        var signed = $"{Encode("""{"alg":"RS256","typ":"JWT"}""")}.{Encode(claims.ToJsonString())}";
        using var rsa = RSA.Create();
        rsa.ImportFromPem(privateKey);
        var signature =
            rsa.SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        return new()
        {
            ["grant_type"] = "urn:ietf:params:oauth:grant-type:jwt-bearer",
            ["assertion"] = $"{signed}.{Base64Url.EncodeToString(signature)}",
        };
    }

    public string RemedyFor(string error, string scope) => error is "unauthorized_client" or "access_denied"
        ? $"In the Admin console, give {account} domain-wide delegation for {scope}."
        : "Check the subject, that the key has not been deleted, and this machine's clock.";

    public void Renew(string refreshToken)
    {
    }

    private static string Encode(string json) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(json));
}
