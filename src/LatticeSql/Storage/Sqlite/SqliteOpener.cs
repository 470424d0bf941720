using static SQLitePCL.raw;

namespace LatticeSql.Storage.Sqlite;

/// <summary>Opens sessions on one database, and copes with a file that is missing or cannot be written.</summary>
internal sealed class SqliteOpener
{
    private const string TemporaryFile = "";
    private const int NoCheckpointOnClose = 1006;

    private readonly LatticeOptions _options;
    private readonly string _source;
    private bool _wasOpened;
    private long _commits;
    private long _commitsReported;

    public SqliteOpener(string path, LatticeOptions options)
        : this(options.ReadOnly && !Path.Exists(path) ? Definitions.InMemory : path, path, options)
    {
    }

    private SqliteOpener(string source, string name, LatticeOptions options) =>
        (_source, Name, _options) = (source, name, options);

    public string Name { get; }

    /// <summary>Whether the database lives and dies with its one session.</summary>
    public bool IsPrivate => _source is Definitions.InMemory or TemporaryFile;

    /// <summary>The file itself, beside which SQLite keeps its log, if the path is a link.</summary>
    public string RealPath => field ??=
        (File.Exists(_source) ? File.ResolveLinkTarget(_source, returnFinalTarget: true)?.FullName : null) ?? _source;

    /// <summary>How many times a private database was written.</summary>
    public long Commits => Interlocked.Read(ref _commits);

    public bool HasNewCommit() => Interlocked.Exchange(ref _commitsReported, Commits) != Commits;

    public SqliteOpener Temporary() => new(TemporaryFile, Name, _options);

    public async ValueTask<SqliteSession> OpenAsync(int generation, CancellationToken cancellationToken)
    {
        if (!IsPrivate && !File.Exists(_source))
        {
            MakeRoomForNewFile();
        }

        try
        {
            return await OpenAsync(_source, generation, cancellationToken);
        }
        catch (DatabaseException error) when (
            error.Failure is DatabaseFailure.ReadOnly or DatabaseFailure.Access
            && File.Exists(_source) && !File.Exists(RealPath + "-wal"))
        {
            // A database in WAL mode cannot be read without making files beside it. With no log there, nobody is
            // writing, and the file alone is whole.
            var path = _source.Replace("%", "%25").Replace("?", "%3f").Replace("#", "%23").Replace('\\', '/');
            return await OpenAsync($"file:{path}?mode=ro&immutable=1", generation, cancellationToken);
        }
    }

    private void MakeRoomForNewFile()
    {
        if (_wasOpened)
        {
            // An empty database in its place would look like every row having been deleted.
            throw new DatabaseException(DatabaseFailure.Access, $"The database {Name} is gone. Put it back.");
        }

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(_source)!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new DatabaseException(
                DatabaseFailure.Access, $"Cannot create the folder for the database {Name}: {error.Message}", error);
        }
    }

    private async ValueTask<SqliteSession> OpenAsync(string source, int generation, CancellationToken cancellationToken)
    {
        var link = new SqliteLink(source, Name);
        var session = new SqliteSession(link, _options.BusyTimeout) { Generation = generation };
        try
        {
            link.Check(sqlite3_busy_timeout(link.Handle, SqliteSession.BlockingWaitMs));
            if (_options.ReadOnly && !IsPrivate && new FileInfo(RealPath + "-wal") is { Exists: true, Length: > 0 })
            {
                // The last connection to close would move what another program left in the log into the file.
                link.Configure(NoCheckpointOnClose, true);
            }

            _options.ConfigureConnection?.Invoke(link.Connection);
            link.IsUtf16 = await session.ScalarAsync(new Command("PRAGMA encoding"), cancellationToken) is not "UTF-8";
            if (IsPrivate)
            {
                sqlite3_commit_hook(link.Handle, CountCommit, null);
            }
            else if (!_wasOpened && _options.Wal && !_options.ReadOnly)
            {
                await UseWriteAheadLogAsync(session, cancellationToken);
            }

            _wasOpened = true;
            return session;
        }
        catch
        {
            session.Dispose();
            throw;
        }
    }

    private int CountCommit(object state)
    {
        Interlocked.Increment(ref _commits);
        return SQLITE_OK;
    }

    private static async ValueTask UseWriteAheadLogAsync(SqliteSession session, CancellationToken cancellationToken)
    {
        try
        {
            await session.ExecuteAsync(new Command("PRAGMA journal_mode = WAL"), cancellationToken);
        }
        catch (DatabaseException error) when (error.Failure is DatabaseFailure.ReadOnly or DatabaseFailure.Access)
        {
            // A file that may only be read keeps the journal that it has.
        }
    }
}
