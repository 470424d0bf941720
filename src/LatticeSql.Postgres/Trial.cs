using LatticeSql.Changes;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Schema;
using LatticeSql.Search.Index;
using LatticeSql.Storage;
using LatticeSql.Storage.Sqlite;

namespace LatticeSql.Postgres;

/// <summary>
/// What stands in for a private copy: a transaction that is never committed. While it lasts, others wait for the
/// tables that it has altered.
/// </summary>
internal sealed class Trial : Database
{
    private readonly PostgresDatabase _real;
    private readonly PostgresSession _session;
    private readonly SemaphoreSlim _turn = new(1);
    private bool _isDisposed;

    public Trial(PostgresDatabase real, PostgresSession session)
    {
        (_real, _session) = (real, session);
        real.Server.Retain();
    }

    public override event Action? Stirred
    {
        add { }
        remove { }
    }

    public override string Name => _real.Name;

    public override Dialect Dialect => _real.Dialect;

    public override SchemaReader Schema => _real.Schema;

    public override ChangeLog Changes => _real.Changes;

    public override SearchIndex SearchIndex { get; } = new IndexFile(null);

    public override bool HasOneSession => true;

    public override async ValueTask<Session> RentAsync(bool forWriting, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Lattice));
        await _turn.WaitAsync(cancellationToken);
        return _session;
    }

    public override void Return(Session session) => _turn.Release();

    public override ValueTask<long> VersionAsync(CancellationToken cancellationToken) => new(0);

    public override ValueTask<Database> CopyAsync(CancellationToken cancellationToken) =>
        throw new LatticeException(
            "A read-only database that is not set up yet cannot be redefined. Run a sync first.");

    public override void RefuseWrites() => _session.RefuseWrites();

    public override void Dispose()
    {
        if (!Interlocked.Exchange(ref _isDisposed, true))
        {
            SearchIndex.Dispose();
            _session.Dispose();
            _real.Server.Release();
        }
    }
}
