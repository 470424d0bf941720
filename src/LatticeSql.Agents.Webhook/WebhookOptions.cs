using System.Net;

namespace LatticeSql;

/// <summary>How a <see cref="WebhookChannel"/> listens and answers.</summary>
public sealed record WebhookOptions() : ChannelOptions("webhook")
{
    /// <summary>The address that it binds to. Loopback by default; any other needs a secret.</summary>
    public IPAddress Host { get; init; } = IPAddress.Loopback;

    /// <summary>3200 by default. 0 takes a free one, which the channel's health names.</summary>
    public int Port { get; init; } = 3200;

    /// <summary>The key of the signatures, in and out. Without one, nothing is signed.</summary>
    public string? Secret { get; init; }

    /// <summary>Where results are posted. Without one, they stay in their tasks.</summary>
    public Uri? CallbackUrl { get; init; }

    /// <summary>If set, requests must have a signed timestamp that is no further off, and replies have one.</summary>
    public TimeSpan? Tolerance { get; init; }

    /// <summary>The largest body. 4 MiB by default.</summary>
    public int MaxBodyBytes { get; init; } = 4 << 20;

    internal static WebhookOptions Read(Setting entry)
    {
        var usual = Read(
            new WebhookOptions(), entry, "host", "port", "secret", "callbackUrl", "toleranceSeconds", "maxBodyBytes");
        return usual with
        {
            Host = entry["host"] is { } host ? ReadHost(host) : usual.Host,
            Port = entry["port"]?.Number(0, IPEndPoint.MaxPort) ?? usual.Port,
            Secret = entry["secret"]?.Name(),
            CallbackUrl = entry["callbackUrl"]?.Url(),
            Tolerance = entry["toleranceSeconds"]?.Number(1) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            MaxBodyBytes = entry["maxBodyBytes"]?.Number(1, 1 << 28) ?? usual.MaxBodyBytes,
        };
    }

    internal WebhookOptions Checked() =>
        !string.IsNullOrEmpty(Secret) ? this
        : Secret is not null ? throw new LatticeException("The webhook's secret is empty. Give it a value.")
        : !IPAddress.IsLoopback(Host) ? throw new LatticeException(
            $"On {Host} anybody could start tasks. Give the webhook a secret, or leave its host out.")
        : Tolerance is not null ? throw new LatticeException("A timestamp must be signed. Give the webhook a secret.")
        : this;

    private static IPAddress ReadHost(Setting host) =>
        host.Name().Equals("localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback
        : IPAddress.TryParse(host.Name(), out var address) ? address
        : throw host.Error("This is no IP address. Write 127.0.0.1, or 0.0.0.0 for all interfaces.");
}
