using LatticeSql.Changes;
using LatticeSql.Postgres.Changes;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Postgres.Schema;
using LatticeSql.Postgres.Search;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Search.Index;
using LatticeSql.Storage;

namespace LatticeSql.Postgres;

/// <summary>The core finds it by this name.</summary>
internal sealed class PostgresProvider : DatabaseProvider
{
    public override Database Open(string url, LatticeOptions options) =>
        new PostgresDatabase(new Server(url, options), options);
}

internal sealed class PostgresDatabase : Database
{
    private readonly Listener _listener;
    private readonly PostgresSearchIndex _searchIndex;
    private volatile bool _isDisposed;

    public PostgresDatabase(Server server, LatticeOptions options)
    {
        (Server, Options, Changes) = (server, options, new PostgresChangeLog(Schema, options));
        (_listener, _searchIndex) = (new Listener(server), new PostgresSearchIndex(this));
    }

    public override event Action? Stirred
    {
        add => _listener.Add(value!);
        remove => _listener.Remove(value!);
    }

    public Server Server { get; }

    public LatticeOptions Options { get; }

    public ValueReader Values { get; } = new();

    public bool RefusesWrites { get; private set; }

    public override string Name => Server.Name;

    public override string? ConfigUrl => Server.ConfigUrl;

    public override Dialect Dialect { get; } = new PostgresDialect();

    public override SchemaReader Schema { get; } = new PostgresSchemaReader();

    public override ChangeLog Changes { get; }

    public override SearchIndex SearchIndex => _searchIndex;

    public override bool HasOneSession => false;

    public override async ValueTask<Session> RentAsync(bool forWriting, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Lattice));
        return new PostgresSession(this, await Server.ConnectAsync(cancellationToken));
    }

    public override void Return(Session session)
    {
        var returned = (PostgresSession)session;
        returned.Dispose();
        if (returned.HasWritten)
        {
            _listener.Ring();
        }
    }

    // A snapshot differs once any transaction on the server has ended. On a standby it does not list them all.
    public override async ValueTask<long> VersionAsync(CancellationToken cancellationToken)
    {
        using var session = (PostgresSession)await RentAsync(forWriting: false, cancellationToken);
        const string Sql = "SELECT concat(pg_current_snapshot(), pg_last_wal_replay_lsn(), pg_postmaster_start_time())";
        return Hash64.Of((string)(await session.ScalarAsync(new(Sql), cancellationToken))!);
    }

    public override async ValueTask<Database> CopyAsync(CancellationToken cancellationToken)
    {
        var session = new PostgresSession(this, await Server.ConnectAsync(cancellationToken));
        await session.BeginAsync(TransactionKind.Write, cancellationToken);
        return new Trial(this, session);
    }

    public override void RefuseWrites() => RefusesWrites = true;

    public override void Dispose()
    {
        if (!Interlocked.Exchange(ref _isDisposed, true))
        {
            _listener.Dispose();
            _searchIndex.Dispose();
            Server.Release();
        }
    }
}
