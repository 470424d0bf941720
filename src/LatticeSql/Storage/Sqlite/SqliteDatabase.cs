using System.Diagnostics;
using LatticeSql.Changes;
using LatticeSql.Schema;
using LatticeSql.Search.Index;

namespace LatticeSql.Storage.Sqlite;

/// <summary>
/// A SQLite file with one writing session and a pool of reading ones, or a private database with one.
/// </summary>
internal sealed class SqliteDatabase : Database
{
    private const int MostIdleReaders = 8;

    /// <summary>SQLite's 1,000 pages, from which on it tries a checkpoint after every commit.</summary>
    private const int FullLogBytes = 1000 * 4096;

    private static readonly TimeSpan ReopeningPause = TimeSpan.FromMilliseconds(500);

    private readonly SqliteOpener _opener;
    private readonly SemaphoreSlim _writerTurn = new(1);
    private readonly SemaphoreSlim _probeTurn = new(1);
    private readonly Stack<SqliteSession> _idleReaders = new();
    private readonly Lock _gate = new();
    private SqliteSession? _writer;
    private SqliteSession? _probe;
    private FileStamp _probedFile;
    private long _probedAt;
    private FileBell? _bell;
    private IndexFile? _searchIndex;
    private Action? _stirred;
    private volatile int _generation;
    private volatile bool _refusesWrites;
    private bool _isDisposed;

    /// <param name="path">The file's full path, or <see cref="Definitions.InMemory"/>.</param>
    /// <param name="options">With <see cref="LatticeOptions.ReadOnly"/>, opening creates and changes nothing.</param>
    public SqliteDatabase(string path, LatticeOptions options)
        : this(new SqliteOpener(path, options))
    {
    }

    private SqliteDatabase(SqliteOpener opener) => _opener = opener;

    public override event Action? Stirred
    {
        add
        {
            lock (_gate)
            {
                _stirred += value;
                _bell ??= HasOneSession ? null : new FileBell(_opener.RealPath, () => _stirred?.Invoke());
            }
        }

        remove
        {
            lock (_gate)
            {
                if ((_stirred -= value) is null)
                {
                    _bell?.Dispose();
                    _bell = null;
                }
            }
        }
    }

    public override string Name => _opener.Name;

    public override Dialect Dialect { get; } = new SqliteDialect();

    public override SchemaReader Schema { get; } = new SqliteSchemaReader();

    public override ChangeLog Changes => field ??= new SqliteChangeLog(Schema);

    public override SearchIndex SearchIndex
    {
        get
        {
            lock (_gate)
            {
                ObjectDisposedException.ThrowIf(_isDisposed, typeof(Lattice));
                return _searchIndex ??= new IndexFile(HasOneSession ? null : _opener.RealPath);
            }
        }
    }

    public override bool HasOneSession => _opener.IsPrivate;

    public override async ValueTask<Session> RentAsync(bool forWriting, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Lattice));
        if (!forWriting && !HasOneSession)
        {
            return Ready(TakeIdleReader() ?? await _opener.OpenAsync(_generation, cancellationToken));
        }

        // Writers of this process queue here for as long as it takes; the busy timeout is for other programs.
        await _writerTurn.WaitAsync(cancellationToken);
        try
        {
            ObjectDisposedException.ThrowIf(_isDisposed, typeof(Lattice));
            if (_writer is null || IsOutdated(_writer))
            {
                var fresh = await _opener.OpenAsync(_generation, cancellationToken);
                _writer?.Dispose();
                _writer = fresh;
            }

            return Ready(_writer);
        }
        catch
        {
            EndTurn(_writerTurn, _writer);
            throw;
        }
    }

    public override void Return(Session session)
    {
        var returned = (SqliteSession)session;
        if (returned != _writer)
        {
            KeepIdle(returned);
            return;
        }

        EndTurn(_writerTurn, returned);
        if (HasOneSession && _stirred is not null && _opener.HasNewCommit())
        {
            _stirred?.Invoke();
        }
    }

    public override async ValueTask<long> VersionAsync(CancellationToken cancellationToken)
    {
        if (HasOneSession)
        {
            return _opener.Commits;
        }

        await _probeTurn.WaitAsync(cancellationToken);
        try
        {
            ObjectDisposedException.ThrowIf(_isDisposed, typeof(Lattice));

            // An open connection does not notice that its file was replaced or copied over. A checkpoint looks the
            // same from outside, and costs no more than opening the sessions again.
            var file = FileStamp.Of(_opener.RealPath);
            if (_probe is null || (file != _probedFile && !IsCheckpointing()))
            {
                var fresh = await _opener.OpenAsync(_probe is null ? _generation : ++_generation, cancellationToken);
                _probe?.Dispose();
                (_probe, _probedFile, _probedAt) = (fresh, file, Stopwatch.GetTimestamp());
            }

            var commits = await _probe.ScalarAsync(new Command("PRAGMA data_version"), cancellationToken);
            return ((long)_generation << 32) + (long)commits!;
        }
        finally
        {
            EndTurn(_probeTurn, _probe);
        }

        // While many processes keep the log from being emptied, the file changes all the time. A later look reopens it.
        bool IsCheckpointing() => Stopwatch.GetElapsedTime(_probedAt) < ReopeningPause
            && FileStamp.Of(_opener.RealPath + "-wal").Size >= FullLogBytes;
    }

    public override async ValueTask<Database> CopyAsync(CancellationToken cancellationToken)
    {
        var copy = new SqliteDatabase(_opener.Temporary());
        var source = (SqliteSession)await RentAsync(forWriting: false, cancellationToken);
        try
        {
            var target = (SqliteSession)await copy.RentAsync(forWriting: true, cancellationToken);
            copy.Return(target);
            await source.CopyToAsync(target, cancellationToken);
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
        finally
        {
            Return(source);
        }
    }

    public override void RefuseWrites() => _refusesWrites = true;

    public override void Dispose()
    {
        lock (_gate)
        {
            if (_isDisposed)
            {
                return;
            }

            _isDisposed = true;
            _searchIndex?.Dispose();
            _bell?.Dispose();
            while (_idleReaders.TryPop(out var reader))
            {
                reader.Dispose();
            }

            // A session that is in use is closed when its turn ends.
            if (_probeTurn.Wait(0))
            {
                EndTurn(_probeTurn, _probe);
            }

            if (_writerTurn.Wait(0))
            {
                EndTurn(_writerTurn, _writer);
            }
        }
    }

    private void EndTurn(SemaphoreSlim turn, SqliteSession? session)
    {
        lock (_gate)
        {
            if (_isDisposed)
            {
                session?.Dispose();
            }

            turn.Release();
        }
    }

    private void KeepIdle(SqliteSession reader)
    {
        lock (_gate)
        {
            if (_isDisposed || _idleReaders.Count >= MostIdleReaders)
            {
                reader.Dispose();
            }
            else
            {
                _idleReaders.Push(reader);
            }
        }
    }

    private bool IsOutdated(SqliteSession session) => session.Generation != _generation;

    private SqliteSession? TakeIdleReader()
    {
        lock (_gate)
        {
            while (_idleReaders.TryPop(out var reader))
            {
                if (!IsOutdated(reader))
                {
                    return reader;
                }

                reader.Dispose();
            }

            return null;
        }
    }

    private SqliteSession Ready(SqliteSession session)
    {
        if (_refusesWrites && !session.RefusesWrites)
        {
            session.Link.Run("PRAGMA query_only = ON");
            session.RefusesWrites = true;
        }

        return session;
    }
}
