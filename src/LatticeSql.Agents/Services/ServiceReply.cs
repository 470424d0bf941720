using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LatticeSql;

/// <summary>The whole answer of an outside service, with any status.</summary>
public sealed class ServiceReply
{
    private const int MostBytes = 64 << 20;
    private const int DeepestJson = 500;

    private static readonly TimeSpan UsualTimeout = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromDays(1);

    private readonly HttpResponseMessage _response;

    internal ServiceReply(string host, HttpResponseMessage response, byte[] body) =>
        (Host, _response, Body) = (host, response, body);

    /// <summary>Who has answered. Unlike a path, it is fit for a message.</summary>
    public string Host { get; }

    /// <summary>The HTTP status.</summary>
    public int Status => (int)_response.StatusCode;

    /// <summary>Whether the status is from 200 to 299.</summary>
    public bool IsSuccess => _response.IsSuccessStatusCode;

    /// <summary>The body.</summary>
    public ReadOnlyMemory<byte> Body { get; }

    /// <summary>The body if it is a JSON object, and else null.</summary>
    public JsonObject? Json => field ??= Parse();

    /// <summary>How long the service has asked to be left alone.</summary>
    public TimeSpan? RetryAfter
    {
        get
        {
            var headers = _response.Headers;
            var seconds = Number("retry-after-ms") / 1000 ?? Number("retry-after")
                ?? (headers.RetryAfter?.Date - (headers.Date ?? DateTimeOffset.UtcNow))?.TotalSeconds;
            return seconds >= 0 ? TimeSpan.FromSeconds(Math.Min(seconds.Value, LongestPause.TotalSeconds)) : null;
        }
    }

    /// <summary>It follows no redirect, which would take a credential along.</summary>
    internal static SocketsHttpHandler Handler { get; } = new()
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        AutomaticDecompression = System.Net.DecompressionMethods.All,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    };

    private static HttpMessageInvoker Http { get; } = new(Handler, disposeHandler: false);

    /// <summary>Sends a request, disposes it, and reads up to 64 MiB. No redirect is followed.</summary>
    /// <param name="request">The request.</param>
    /// <param name="timeout">For the whole answer. A minute by default.</param>
    /// <param name="cancellationToken">Gives up.</param>
    /// <exception cref="ServiceException">No whole answer has come, which is transient.</exception>
    public static async Task<ServiceReply> FetchAsync(
        HttpRequestMessage request, TimeSpan? timeout = null, CancellationToken cancellationToken = default)
    {
        using var sent = request;
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(timeout ??= UsualTimeout);
        var host = request.RequestUri!.Authority;
        try
        {
            using var response = await ReceiveAsync(host, Http.SendAsync(request, patience.Token), patience.Token);
            return new(host, response, await response.Content.ReadAsByteArrayAsync(patience.Token));
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            throw new ServiceException($"{host} has not answered in {timeout.Value.TotalSeconds} s.")
            {
                IsTransient = true,
            };
        }
    }

    /// <summary>A header's first value, or null.</summary>
    public string? Header(string name) =>
        _response.Headers.NonValidated.TryGetValues(name, out var values)
        || _response.Content.Headers.NonValidated.TryGetValues(name, out values)
            ? values.FirstOrDefault()
            : null;

    /// <summary>This answer as a failure.</summary>
    /// <param name="message">The cause and the remedy.</param>
    /// <param name="isTransient">By default, whether the status is 408, 429, or 500 and up.</param>
    public ServiceException Refusal(string message, bool? isTransient = null) => new(message)
    {
        Status = Status,
        RetryAfter = RetryAfter,
        IsTransient = isTransient ?? Status is 408 or 429 or >= 500,
    };

    /// <summary>Waits for a whole answer.</summary>
    internal static async Task<HttpResponseMessage> ReceiveAsync(
        string host, Task<HttpResponseMessage> sending, CancellationToken cancellationToken)
    {
        HttpResponseMessage? response = null;
        try
        {
            response = await sending;
            await response.Content.LoadIntoBufferAsync(MostBytes, cancellationToken);
            return response;
        }
        catch (Exception error) when (error is HttpRequestException or IOException or InvalidDataException)
        {
            response?.Dispose();
            var isUnsent = error is HttpRequestException
            {
                HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError
                    or HttpRequestError.SecureConnectionError or HttpRequestError.ProxyTunnelError,
            };
            throw new ServiceException(isUnsent
                ? $"{host} cannot be reached: {error.GetBaseException().Message}. Check the address and the network."
                : $"The answer of {host} was cut off, or is over {MostBytes >> 20} MiB.")
            {
                IsTransient = true,
                Status = isUnsent ? 0 : null,
            };
        }
    }

    private double? Number(string header) =>
        double.TryParse(Header(header), CultureInfo.InvariantCulture, out var number) ? number : null;

    private JsonObject? Parse()
    {
        try
        {
            return JsonNode.Parse(Body.Span, documentOptions: new() { MaxDepth = DeepestJson }) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
