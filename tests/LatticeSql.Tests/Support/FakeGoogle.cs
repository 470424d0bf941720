using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Tests.Support;

/// <summary>Google's token endpoint, and the checks and refusals in front of a mailbox and a calendar.</summary>
internal sealed class FakeGoogle : IAsyncDisposable
{
    public const string RefreshToken = "1//refresh-0123456789";
    public const string Credentials = $"{{ clientId: id, clientSecret: shh, refreshToken: {RefreshToken} }}";

    private static readonly Lazy<RSA> Key = new(() => RSA.Create(2048));

    private readonly Loopback _server;

    public FakeGoogle() => _server = new(HandleAsync);

    public FakeGoogleMail Mail { get; } = new();

    public FakeGoogleCalendar Calendar { get; } = new();

    /// <summary>The live access tokens, each with its scopes.</summary>
    public ConcurrentDictionary<string, string> Tokens { get; } = [];

    /// <summary>Chooses a status with which to refuse a request, or holds it up.</summary>
    public Func<HttpRequest, Task<int?>> Gate { get; set; } = _ => Task.FromResult<int?>(null);

    /// <summary>Only ann@example.org has been delegated to this account.</summary>
    public string KeyFile => JsonSerializer.Serialize(new
    {
        client_email = "bot@example.org",
        private_key = Key.Value.ExportPkcs8PrivateKeyPem(),
        token_uri = $"{_server.Url}/token",
    });

    public static (int, object) Error(int code, string reason = "", string domain = "global") =>
        (code, new { error = new { code, message = $"Refused {reason}", errors = new[] { new { domain, reason } } } });

    public string Config(string credentials = Credentials, string more = "") => $$"""
        connectors:
          gmail: { credentials: {{credentials}}, baseUrl: "{{_server.Url}}", {{more}} }
          calendar: { credentials: {{credentials}}, baseUrl: "{{_server.Url}}", {{more}} }

        """;

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static JsonNode? ClaimsOf(string assertion) => assertion.Split('.') is [var head, var claims, var signature]
        && Key.Value.VerifyData(
            Encoding.ASCII.GetBytes($"{head}.{claims}"),
            Base64Url.DecodeFromChars(signature),
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1)
            ? JsonNode.Parse(Base64Url.DecodeFromChars(claims))
            : null;

    private (int, object) Grant(IFormCollection form)
    {
        var claims = ClaimsOf($"{form["assertion"]}");
        var error = $"{form["grant_type"]}" switch
        {
            "refresh_token" => form["client_secret"] != "shh" ? "invalid_client"
                : form["refresh_token"] != RefreshToken ? "invalid_grant"
                : null,
            "urn:ietf:params:oauth:grant-type:jwt-bearer" =>
                $"{claims?["aud"]}" != "https://oauth2.googleapis.com/token"
                || (long)claims!["exp"]! - (long)claims["iat"]! > 3600 ? "invalid_grant"
                : $"{claims["sub"]}" != "ann@example.org" ? "unauthorized_client"
                : null,
            _ => "unsupported_grant_type",
        };
        var token = $"ya29.{Guid.NewGuid()}";
        Tokens[token] = (string?)claims?["scope"] ?? "gmail.readonly gmail.send calendar.readonly";
        return error is null ? (200, new { access_token = token, expires_in = 3599 }) : (400, new { error });
    }

    private async Task HandleAsync(HttpContext context)
    {
        var (request, path) = (context.Request, context.Request.Path.Value!.Split('/')[1..]);
        var scopes = Tokens.GetValueOrDefault($"{request.Headers.Authorization}".Replace("Bearer ", ""));
        var needed = path[0] == "calendar" ? "calendar.readonly" : path[^1] == "send" ? "gmail.send" : "gmail.readonly";
        var refusal = await Gate(request);
        context.Response.Headers.RetryAfter = refusal is null ? null : "0";
        var (status, body) = path switch
        {
            _ when refusal is { } code => Error(code, "userRateLimitExceeded", "usageLimits"),
            ["token"] => Grant(await request.ReadFormAsync()),
            _ when scopes is null => Error(401, "authError"),
            _ when !scopes.Contains(needed) => Error(403, "insufficientPermissions"),
            ["gmail", "v1", "users", "me", "messages", "send"] => Mail.Send((await JsonNode.ParseAsync(request.Body))!),
            ["gmail", "v1", "users", "me", .. var rest] => Mail.Get(rest, request.Query),
            ["calendar", "v3", "calendars", "primary", "events"] => Calendar.List(request.Query),
            _ => Error(404, "notFound"),
        };
        await Loopback.AnswerAsync(context, body, status);
    }
}
