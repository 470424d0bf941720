using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LatticeSql.Agents.Webhook;

/// <summary>Judges each request, and answers it once its message is stored.</summary>
internal sealed class WebhookEndpoint(WebhookOptions options, ChannelInbox inbox) : IHttpApplication<HttpContext>
{
    public const string Route = "/webhook/inbound";

    private static readonly TimeSpan UsualTolerance = TimeSpan.FromMinutes(5);
    private static readonly Answer Taken = new(StatusCodes.Status200OK, null);

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
    }

    public async Task ProcessRequestAsync(HttpContext context)
    {
        var (answer, response) = (await AnswerAsync(context.Request, context.RequestAborted), context.Response);
        var body = answer switch
        {
            { Error: null } => "{\"ok\":true}"u8.ToArray(),
            { Detail: null } => JsonSerializer.SerializeToUtf8Bytes(new { error = answer.Error }),
            _ => JsonSerializer.SerializeToUtf8Bytes(new { error = answer.Error, detail = answer.Detail }),
        };
        (response.StatusCode, response.ContentType) = (answer.Status, "application/json");
        (response.ContentLength, response.Headers.RetryAfter) = (body.Length, answer.RetryAfter);
        await response.Body.WriteAsync(body, context.RequestAborted);
    }

    private async Task<Answer> AnswerAsync(HttpRequest request, CancellationToken cancellationToken)
    {
        if (request.Path != Route || !HttpMethods.IsPost(request.Method))
        {
            return new(StatusCodes.Status404NotFound, "Not found");
        }

        // Any web page that is open on this machine can post to its loopback.
        if (options.Secret is null && request.Headers.Origin.Count > 0)
        {
            return new(StatusCodes.Status403Forbidden, "Forbidden", "A browser may post only to a signed webhook.");
        }

        if (await ReadAsync(request, cancellationToken) is not { } body)
        {
            return new(
                StatusCodes.Status413PayloadTooLarge,
                "Payload too large",
                $"The limit is {options.MaxBodyBytes} bytes, which maxBodyBytes raises.");
        }

        return RefusalOf(request.Headers, body) ?? await StoreAsync(body, cancellationToken);
    }

    private async Task<byte[]?> ReadAsync(HttpRequest request, CancellationToken cancellationToken)
    {
        while (!(request.ContentLength > options.MaxBodyBytes))
        {
            var read = await request.BodyReader.ReadAsync(cancellationToken);
            var isTooLarge = read.Buffer.Length > options.MaxBodyBytes;
            var whole = read.IsCompleted && !isTooLarge ? read.Buffer.ToArray() : null;
            request.BodyReader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            if (read.IsCompleted || isTooLarge)
            {
                return whole;
            }
        }

        return null;
    }

    private Answer? RefusalOf(IHeaderDictionary headers, byte[] body)
    {
        var signature = (string?)headers[WebhookSignature.Header] ?? headers["X-Signature"];
        if (options.Secret is not { } secret
            || (options.Tolerance is null && WebhookSignature.Verify(body, signature, secret)))
        {
            return null;
        }

        var (timestamp, tolerance) = ((string?)headers[WebhookSignature.TimestampHeader], options.Tolerance);
        var wrong = new Answer(StatusCodes.Status401Unauthorized, "Invalid signature");
        if (!long.TryParse(timestamp, NumberStyles.None, CultureInfo.InvariantCulture, out var seconds))
        {
            return tolerance is null ? wrong : wrong with { Detail = $"Sign an {WebhookSignature.TimestampHeader}." };
        }

        var offBy = Math.Abs(inbox.Clock.GetUtcNow().ToUnixTimeSeconds() - seconds);
        return !WebhookSignature.Verify(body, signature, secret, timestamp) ? wrong
            : offBy <= (tolerance ?? UsualTolerance).TotalSeconds ? null
            : wrong with { Detail = $"The timestamp is off by {offBy} s. Give the present time in seconds." };
    }

    private async Task<Answer> StoreAsync(byte[] body, CancellationToken cancellationToken)
    {
        try
        {
            return await inbox.ReceiveAsync(WebhookBody.Read(body, options), cancellationToken) == Reception.Limited
                ? new(StatusCodes.Status429TooManyRequests, "Too many messages") { RetryAfter = "60" }
                : Taken;
        }
        catch (JsonException error)
        {
            return new(StatusCodes.Status400BadRequest, "Invalid JSON", error.Message);
        }
        catch (LatticeException error) when (!error.IsTransient)
        {
            return new(StatusCodes.Status400BadRequest, "Invalid message", error.Message);
        }
        catch (LatticeException)
        {
            return new(StatusCodes.Status503ServiceUnavailable, "Not stored", "Send it again.") { RetryAfter = "5" };
        }
    }

    private sealed record Answer(int Status, string? Error, string? Detail = null)
    {
        public string? RetryAfter { get; init; }
    }
}
