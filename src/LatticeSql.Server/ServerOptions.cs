using System.Net;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace LatticeSql;

/// <summary>How a <see cref="LatticeServer"/> runs.</summary>
public sealed record ServerOptions
{
    /// <summary>The port that is tried if none is given.</summary>
    public const int DefaultPort = 5283;

    /// <summary>The folder that it keeps in step with the database.</summary>
    public string Output { get; init; } = "context";

    /// <inheritdoc cref="WatchOptions.Cleanup"/>
    public CleanupOptions? Cleanup { get; init; }

    /// <summary>Who its clients are, and what they may write.</summary>
    public ViewOptions View { get; init; } = new() { Source = "mcp" };

    /// <summary>Where it listens. Any but a loopback address needs a <see cref="Token"/>.</summary>
    public IPAddress Host { get; init; } = IPAddress.Loopback;

    /// <summary>
    /// The port; 0 for any. If it is busy, a server on HTTP fails to start. One on stdio, or with no port given, takes
    /// a free one.
    /// </summary>
    public int? Port { get; init; }

    /// <summary>If set, every request needs it: as a bearer token, or by signing in to the dashboard.</summary>
    public string? Token { get; init; }

    /// <summary>Names by which it may be reached, besides <c>localhost</c> and its addresses.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    /// <summary>Whether there is a dashboard. On by default.</summary>
    public bool HasDashboard { get; init; } = true;

    /// <summary>Whether the dashboard is opened in the person's browser once it is up.</summary>
    public bool OpensBrowser { get; init; }

    /// <summary>More tools, as <see cref="LatticeTools.Define"/> makes them.</summary>
    public IReadOnlyList<AIFunction> Tools { get; init; } = [];

    /// <summary>More pages for the dashboard.</summary>
    public IReadOnlyList<DashboardPage> Pages { get; init; } = [];

    /// <summary>Other databases that those pages show, after whose commits they are pushed too.</summary>
    public IReadOnlyList<Lattice> Follows { get; init; } = [];

    /// <summary>Whether it has only those tools and pages, and renders no files.</summary>
    public bool IsBare { get; init; }

    /// <summary>Gets its address, warnings and failures. On stdio it must not write to standard output.</summary>
    public ILogger Logger { get; init; } = NullLogger.Instance;

    /// <summary>Never shows the token.</summary>
    public override string ToString() => $"{nameof(ServerOptions)} {{ Host = {Host}, Port = {Port} }}";
}
