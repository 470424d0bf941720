using System.Globalization;
using System.Text.Json;
using LatticeSql.Agents.Storage;

namespace LatticeSql.Agents.Models;

/// <summary>
/// Judges a vendor's refusals below its SDK, since the SDKs' exceptions differ and lack the headers. It follows no
/// redirect, which would take the key along.
/// </summary>
internal sealed class ProviderHandler(string? key) : DelegatingHandler(Shared)
{
    private const int MostBytes = 32 << 20;

    private static readonly TimeSpan LongestPause = TimeSpan.FromDays(1);
    private static readonly string[] OutOfCredit = ["insufficient_quota", "enforced_spend_limit_reached"];

    private static readonly SocketsHttpHandler Shared = new()
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    };

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var host = request.RequestUri!.Authority;
        HttpResponseMessage? response = null;
        try
        {
            response = await base.SendAsync(request, cancellationToken);
            await response.Content.LoadIntoBufferAsync(MostBytes, cancellationToken);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            response?.Dispose();
            var isUnsent = error is HttpRequestException
            {
                HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError
                    or HttpRequestError.SecureConnectionError or HttpRequestError.ProxyTunnelError,
            };
            throw new ServiceException(isUnsent
                ? $"{host} cannot be reached: {error.GetBaseException().Message}. Check its baseUrl."
                : $"The answer of {host} was cut off, or is over {MostBytes >> 20} MiB.")
            {
                IsTransient = true,
                Status = isUnsent ? 0 : null,
            };
        }

        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            throw Refusal(host, response, await response.Content.ReadAsByteArrayAsync(cancellationToken));
        }
    }

    private static string? Header(HttpResponseMessage response, string name) =>
        response.Headers.NonValidated.TryGetValues(name, out var values) ? values.FirstOrDefault() : null;

    private static TimeSpan? PauseOf(HttpResponseMessage response)
    {
        var seconds = Number("retry-after-ms") / 1000 ?? Number("retry-after")
            ?? (response.Headers.RetryAfter?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow))?.TotalSeconds;
        return seconds >= 0 ? TimeSpan.FromSeconds(Math.Min(seconds.Value, LongestPause.TotalSeconds)) : null;

        double? Number(string name) =>
            double.TryParse(Header(response, name), CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    private static string MessageIn(string body)
    {
        try
        {
            var error = JsonElement.Parse(body).GetProperty("error");
            return (error.ValueKind == JsonValueKind.Object ? error.GetProperty("message") : error).GetString() ?? "";
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return "";
        }
    }

    private ServiceException Refusal(string host, HttpResponseMessage response, byte[] bytes)
    {
        var (status, body) = ((int)response.StatusCode, System.Text.Encoding.UTF8.GetString(bytes));
        var isOutOfCredit = status == 402 || OutOfCredit.Any(body.Contains);

        // The refusal of a key may quote a part of it, which no search for the whole would find.
        var said = status == 401 ? "" : MessageIn(body);
        said = Stored.Brief(string.IsNullOrEmpty(key) ? said : said.Replace(key, "[key]"))!.TrimEnd('.');
        var remedy = isOutOfCredit ? " Its quota is used up; add credit there."
            : status is 401 or 403 ? " Check the provider's apiKey."
            : status is 404 or (>= 300 and < 400) ? " Check the model's name and the provider's baseUrl."
            : "";
        return new ServiceException($"{host} answered {status}{(said == "" ? "" : ": ")}{said}.{remedy}")
        {
            Status = status,
            RetryAfter = PauseOf(response),
            IsTransient = !isOutOfCredit && (bool.TryParse(Header(response, "x-should-retry"), out var advice)
                ? advice
                : status is 408 or 409 or 429 or >= 500),
        };
    }
}
