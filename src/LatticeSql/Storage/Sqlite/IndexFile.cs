using LatticeSql.Schema;
using LatticeSql.Search;
using LatticeSql.Search.Index;

namespace LatticeSql.Storage.Sqlite;

/// <summary>
/// The search index, in a SQLite file beside the database. Apart from it, indexing never holds up a write, and a
/// read-only database can be searched.
/// </summary>
/// <param name="databasePath">The database's file, or null if it has none.</param>
internal sealed class IndexFile(string? databasePath) : SearchIndex
{
    private const int FormatVersion = 1;

    private static readonly TimeSpan LockPoll = TimeSpan.FromMilliseconds(20);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly SemaphoreSlim _embeddingTurn = new(1);
    private readonly string? _path = databasePath is null ? null : databasePath + ".search";
    private SqliteLink? _link;
    private string? _shortfall;
    private volatile bool _isDisposed;

    public override string? Shortfall => _shortfall;

    public override Task<T> ReadAsync<T>(Func<IndexParts, Task<T>> work, CancellationToken cancellationToken) =>
        RunAsync("BEGIN", work, cancellationToken);

    public override Task<T> WriteAsync<T>(Func<IndexParts, Task<T>> work, CancellationToken cancellationToken) =>
        RunAsync("BEGIN IMMEDIATE", work, cancellationToken);

    public override async Task<IDisposable> TakeEmbeddingTurnAsync(CancellationToken cancellationToken)
    {
        if (_path is not null && Shortfall is null)
        {
            return await FileLock.TakeAsync(_path + "-lock", cancellationToken);
        }

        await _embeddingTurn.WaitAsync(cancellationToken);
        return new Turn(_embeddingTurn);
    }

    public override void Dispose()
    {
        _isDisposed = true;
        if (_turn.Wait(0))
        {
            EndTurn();
        }
    }

    private static void Prepare(SqliteLink link)
    {
        link.Run("PRAGMA busy_timeout = 20");
        var version = (long)link.Run("PRAGMA user_version")!;
        if (version > FormatVersion)
        {
            throw StoredFormat.Newer(link.Name, version, FormatVersion);
        }

        link.Run("PRAGMA journal_mode = WAL");
        link.Run("PRAGMA synchronous = NORMAL");

        // The words of a column that has become hidden must not linger in free pages.
        link.Run("PRAGMA secure_delete = ON");
        if (version < FormatVersion)
        {
            link.Run(SqliteTableIndex.Registry);
            link.Run($"PRAGMA user_version = {FormatVersion}");
        }
    }

    private async Task<T> RunAsync<T>(string begin, Func<IndexParts, Task<T>> work, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken);
        try
        {
            ObjectDisposedException.ThrowIf(_isDisposed, typeof(Lattice));
            var link = await BeginAsync(begin, cancellationToken);
            var result = await work(new Parts(link));
            link.Run("COMMIT");
            return result;
        }
        catch (DamagedIndexException)
        {
            Close();
            Array.ForEach<string>(_path is null ? [] : [_path, _path + "-wal", _path + "-shm"], File.Delete);
            throw;
        }
        catch when (_link is { InTransaction: true })
        {
            _link.Run("ROLLBACK");
            throw;
        }
        finally
        {
            EndTurn();
        }
    }

    private async ValueTask<SqliteLink> BeginAsync(string begin, CancellationToken cancellationToken)
    {
        while (true)
        {
            try
            {
                _link ??= Open(Shortfall is null ? _path : null);
                _link.Run(begin);
                return _link;
            }
            catch (DatabaseException error) when (error.Failure == DatabaseFailure.Locked)
            {
                await Task.Delay(LockPoll, cancellationToken);
            }
            catch (Exception error) when (Shortfall is null && error is IOException or UnauthorizedAccessException
                or DatabaseException { Failure: DatabaseFailure.ReadOnly or DatabaseFailure.Access })
            {
                _shortfall = $"Cannot write {_path}, so every run builds the search index anew. Make it writable.";
                Close();
            }
        }
    }

    private SqliteLink Open(string? path)
    {
        if (path is not null && !OperatingSystem.IsWindows() && !Path.Exists(path) && File.Exists(databasePath))
        {
            // Whoever may not read the database may not read its words either.
            var mode = File.GetUnixFileMode(databasePath) | UnixFileMode.UserWrite;
            File.Open(path, new FileStreamOptions
            {
                Mode = FileMode.OpenOrCreate,
                Access = FileAccess.Write,
                Share = FileShare.ReadWrite,
                UnixCreateMode = mode,
            }).Dispose();
        }

        var link = new SqliteLink(path ?? "", path ?? "the search index")
        {
            Reinterpret = error => error.Failure == DatabaseFailure.Damaged ? new DamagedIndexException(error) : error,
        };
        try
        {
            Prepare(link);
            return link;
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    private void EndTurn()
    {
        if (_isDisposed)
        {
            Close();
        }

        _turn.Release();
    }

    private void Close()
    {
        _link?.Dispose();
        _link = null;
    }

    private sealed class Parts(SqliteLink link) : IndexParts
    {
        public override ValueTask<TableIndex?> FindAsync(SearchedTable table) =>
            new(SqliteTableIndex.Find(link, table));

        public override ValueTask<TableIndex> ResetAsync(SearchedTable table) =>
            new(SqliteTableIndex.Reset(link, table));
    }

    private sealed class Turn(SemaphoreSlim taken) : IDisposable
    {
        public void Dispose() => taken.Release();
    }
}

internal sealed class DamagedIndexException(Exception cause)
    : StaleIndexException("The search index was damaged, and has been deleted. Search again.", cause);
