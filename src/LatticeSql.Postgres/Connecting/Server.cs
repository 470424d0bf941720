using Npgsql;

namespace LatticeSql.Postgres.Connecting;

/// <summary>Where connections come from: a pool of its own, or the application's.</summary>
internal sealed class Server
{
    private const int OldestVersion = 14;

    private readonly Lazy<NpgsqlDataSource> _source;
    private readonly bool _ownsSource;
    private int _users = 1;

    public Server(NpgsqlDataSource source) =>
        (_source, Name) = (new(source), NameOf(new NpgsqlConnectionStringBuilder(source.ConnectionString)));

    public Server(string url, LatticeOptions options)
    {
        var parsed = new PostgresUrl(url);
        (Name, ConfigUrl, SearchPath) = (NameOf(parsed.Settings), parsed.ForConfig, parsed.SearchPath);
        (_source, _ownsSource) = (new(() => Build(parsed.Settings, options)), true);
    }

    /// <summary>What to call it in a message.</summary>
    public string Name { get; }

    public string? ConfigUrl { get; }

    public string[] SearchPath { get; } = [];

    public async ValueTask<NpgsqlConnection> ConnectAsync(CancellationToken cancellationToken)
    {
        NpgsqlConnection connection;
        try
        {
            connection = await _source.Value.OpenConnectionAsync(cancellationToken);
        }
        catch (Exception error) when (error is not (OperationCanceledException or ObjectDisposedException))
        {
            throw PostgresErrors.OfConnecting(error, Name);
        }

        if (connection.PostgreSqlVersion.Major is < OldestVersion and var version)
        {
            await connection.DisposeAsync();
            throw new LatticeException($"{Name} is PostgreSQL {version}. Lattice needs {OldestVersion} or later.");
        }

        return connection;
    }

    /// <summary>Keeps the pool open until one more <see cref="Release"/>.</summary>
    public void Retain() => Interlocked.Increment(ref _users);

    public void Release()
    {
        if (Interlocked.Decrement(ref _users) == 0 && _ownsSource && _source.IsValueCreated)
        {
            _source.Value.Dispose();
        }
    }

    private static string NameOf(NpgsqlConnectionStringBuilder settings) =>
        $"postgres://{settings.Username}{(settings.Username is null ? "" : "@")}{settings.Host}:{settings.Port}/" +
        settings.Database;

    // Values travel as text, so neither the server's types nor most of Npgsql's need loading.
    private static NpgsqlDataSource Build(NpgsqlConnectionStringBuilder settings, LatticeOptions options)
    {
        var builder = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString)
            .EnableTransportSecurity()
            .EnableIntegratedSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        if (options.ConfigureConnection is { } configure)
        {
            builder.UsePhysicalConnectionInitializer(configure, connection => Task.Run(() => configure(connection)));
        }

        return builder.Build();
    }
}
