using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace LatticeSql.Server.Web;

/// <summary>Decides which requests are let in: by their host, their origin, and their tokens.</summary>
internal sealed class Gate(ServerOptions options)
{
    private const int ShortestToken = 16;
    private const string Bearer = "Bearer ";

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    /// <summary>
    /// What a form must carry. Another site can make a browser post, but cannot read this from a page.
    /// </summary>
    public string FormToken { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>Throws if the options would open the server to others without a token.</summary>
    public static void Check(ServerOptions options)
    {
        if (options.Token is null && !IPAddress.IsLoopback(options.Host))
        {
            throw new LatticeException(
                $"Other machines can reach {options.Host}, so it needs a token. Set LATTICE_TOKEN to a long random "
                + "text, or listen on 127.0.0.1.");
        }

        if (options.Token is { } token && (token.Length < ShortestToken || token.Any(c => c is <= ' ' or > '~')))
        {
            throw new LatticeException(
                $"The token must have at least {ShortestToken} ASCII characters, and no spaces. "
                + "'openssl rand -hex 24' makes one.");
        }
    }

    public static bool Same(string? given, string expected) => CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(given ?? "")), SHA256.HashData(Encoding.UTF8.GetBytes(expected)));

    public static Task RefuseAsync(HttpContext http, int status, string why)
    {
        http.Response.StatusCode = status;
        http.Response.ContentType = "text/plain; charset=utf-8";
        return http.Response.WriteAsync(why, http.RequestAborted);
    }

    public Task AdmitAsync(HttpContext http, RequestDelegate next)
    {
        var (request, headers) = (http.Request, http.Response.Headers);
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (!IsOwnName(request.Host.Host))
        {
            const string Why = "This server does not go by that name. Use its address, or start it with --allow-host.";
            return RefuseAsync(http, StatusCodes.Status403Forbidden, Why);
        }

        return request.Headers.Origin.All(origin => IsOwnOrigin(origin, request.Host))
            ? next(http)
            : RefuseAsync(http, StatusCodes.Status403Forbidden, "Pages of other sites may not use this server.");
    }

    public bool HasBearer(HttpRequest request) => options.Token is not { } token
        || ($"{request.Headers.Authorization}" is var header
            && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            && Same(header[Bearer.Length..].Trim(), token));

    /// <summary>A browser cannot be given a header, so it gets a cookie for the token.</summary>
    public bool IsSignedIn(HttpContext http) =>
        HasBearer(http.Request) || Same(http.Request.Cookies[Cookie(http)], Pass());

    public bool TrySignIn(HttpContext http, string? token)
    {
        var isRight = options.Token is { } expected && Same(token?.Trim(), expected);
        if (isRight)
        {
            http.Response.Cookies.Append(
                Cookie(http), Pass(), new() { HttpOnly = true, SameSite = SameSiteMode.Strict });
        }

        return isRight;
    }

    // Browsers share cookies between the ports of a host.
    private static string Cookie(HttpContext http) => $"lattice-{http.Connection.LocalPort}";

    private static bool IsOwnOrigin(string? origin, HostString host) =>
        origin?.Split("://") is ["http" or "https", var authority]
        && authority.Equals(host.Value, StringComparison.OrdinalIgnoreCase);

    private string Pass() => Convert.ToHexString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(options.Token!), "page"u8));

    // Another site can point a name of its own at this machine, but cannot pass itself off as an address.
    private bool IsOwnName(string host) =>
        options.AllowedHosts.Append("localhost").Contains(host, StringComparer.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address)
            && (IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(options.Host)));
}
