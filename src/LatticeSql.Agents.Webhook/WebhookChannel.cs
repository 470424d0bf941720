using System.Globalization;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using LatticeSql.Agents.Webhook;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace LatticeSql;

/// <summary>Takes JSON at <c>POST /webhook/inbound</c>, and posts results to a callback.</summary>
public sealed class WebhookChannel : ChatChannel
{
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(3);

    private readonly WebhookOptions _options;

    /// <param name="options">Where it listens, and its secret.</param>
    public WebhookChannel(WebhookOptions options)
        : base(options) => _options = options.Checked();

    /// <inheritdoc/>
    public override bool CanSend => _options.CallbackUrl is not null;

    /// <summary>A thread is one conversation, whoever writes in it.</summary>
    public override string ConversationOf(ChatAddress address) =>
        address.Thread is null ? base.ConversationOf(address) : $"\t{address.Thread}";

    /// <inheritdoc/>
    public override async Task ListenAsync(ChannelInbox inbox, CancellationToken cancellationToken)
    {
        // A server without a host, which would take over the process's signals.
        var kestrel = new KestrelServerOptions { AddServerHeader = false, Limits = { MaxRequestBodySize = null } };
        kestrel.Listen(_options.Host, _options.Port);
        var logs = NullLoggerFactory.Instance;
        using var server = new KestrelServer(
            new OptionsWrapper<KestrelServerOptions>(kestrel),
            new SocketTransportFactory(new OptionsWrapper<SocketTransportOptions>(new()), logs),
            logs);
        try
        {
            await server.StartAsync(new WebhookEndpoint(_options, inbox), cancellationToken);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new ServiceException(
                $"Port {_options.Port} on {_options.Host} cannot be opened: {error.GetBaseException().Message}. " +
                "Choose another, unless a worker has it; this one then takes over when that ends.")
            {
                IsTransient = true,
            };
        }

        var address = server.Features.Get<IServerAddressesFeature>()!.Addresses.First();
        inbox.Report(isHealthy: true, $"Listening on {address}{WebhookEndpoint.Route}");
        await Task.Delay(Timeout.Infinite, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var patience = new CancellationTokenSource(LongestStop);
        await server.StopAsync(patience.Token);
    }

    /// <inheritdoc/>
    public override async Task<string?> SendAsync(OutboundMessage part, CancellationToken cancellationToken = default)
    {
        var url = _options.CallbackUrl ?? throw new LatticeException($"'{Options.Name}' has no callbackUrl. Add one.");
        var body = JsonSerializer.SerializeToUtf8Bytes(BodyOf(part));
        var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
        };
        var timestamp = _options.Tolerance is null
            ? null
            : DateTimeOffset.UtcNow.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var signature = _options.Secret is { } secret ? WebhookSignature.Sign(body, secret, timestamp) : null;
        (string Name, string? Value)[] headers =
        [
            ("X-Webhook-Id", part.Key), (WebhookSignature.TimestampHeader, timestamp),
            (WebhookSignature.Header, signature),
        ];
        foreach (var (name, value) in headers.Where(header => header.Value is not null))
        {
            request.Headers.Add(name, value);
        }

        var reply = await ServiceReply.FetchAsync(request, cancellationToken: cancellationToken);
        return reply.IsSuccess
            ? part.Key
            : throw reply.Refusal($"{reply.Host} answered {reply.Status}. Check the callbackUrl, and its server.");
    }

    /// <summary>It asks nobody, since a callback has no way to be tried without a message.</summary>
    public override Task<string> CheckAsync(CancellationToken cancellationToken = default) => Task.FromResult(
        $"It takes {(_options.Secret is null ? "unsigned" : "signed")} messages on port {_options.Port}, and " +
        (CanSend ? $"answers to {_options.CallbackUrl!.Authority}." : "has no callbackUrl to answer to."));

    private static JsonObject BodyOf(OutboundMessage part)
    {
        var body = new JsonObject { ["to"] = part.Address.Peer };
        if (part.Address.Thread is { } thread)
        {
            body["threadId"] = thread;
        }

        body["text"] = part.Text;
        if (part.File is var (name, content))
        {
            body["file"] = new JsonObject { ["name"] = name, ["base64"] = Convert.ToBase64String(content.Span) };
        }

        return body;
    }
}
