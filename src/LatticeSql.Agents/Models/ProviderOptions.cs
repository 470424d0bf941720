using LatticeSql.Agents.Models;

namespace LatticeSql;

/// <summary>How to reach a vendor: one entry of the config's <c>providers</c>.</summary>
public sealed record ProviderOptions
{
    /// <summary>What <c>provider/model</c> calls it. Its type by default.</summary>
    public string? Name { get; init; }

    /// <summary>The key. No message shows it.</summary>
    public string? ApiKey { get; init; }

    /// <summary>Another address than the vendor's own.</summary>
    public Uri? BaseUrl { get; init; }

    /// <summary>Models that it serves besides the vendor's.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    /// <summary>
    /// A client for a vendor's SDK, whose failures are <see cref="ServiceException"/>s without the key.
    /// </summary>
    public HttpClient CreateHttpClient() =>
        new(new ProviderHandler(ApiKey), disposeHandler: false) { Timeout = Timeout.InfiniteTimeSpan };

    /// <summary>Never shows the key.</summary>
    public override string ToString() => $"{nameof(ProviderOptions)} {{ Name = {Name} }}";
}
