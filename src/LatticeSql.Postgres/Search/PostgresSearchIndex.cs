using LatticeSql.Postgres.Connecting;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Search;
using LatticeSql.Search.Index;
using LatticeSql.Storage;
using LatticeSql.Storage.Sqlite;
using Npgsql;

namespace LatticeSql.Postgres.Search;

/// <summary>
/// The index in tables that all hosts share, so that each text is embedded once. A host that may not write them, or is
/// to leave the database as it is, keeps a file in the user's cache instead.
/// </summary>
internal sealed class PostgresSearchIndex(PostgresDatabase database) : SearchIndex
{
    // The turns keep waiters from taking every connection, of which the one at work needs a second.
    private readonly SemaphoreSlim _turn = new(1);
    private readonly SemaphoreSlim _embeddingTurn = new(1);
    private readonly Transactions _transactions = new(database);
    private IndexFile? _file;
    private bool _isShared;

    public static OwnTables Tables { get; } = new("search", 1, "_lattice_search_source", """
        CREATE TABLE IF NOT EXISTS _lattice_search_source (
          id INTEGER PRIMARY KEY, name TEXT UNIQUE, signature TEXT, secrets TEXT, cursor TEXT, passages INTEGER,
          words INTEGER, stamp INTEGER);
        CREATE TABLE IF NOT EXISTS _lattice_search_row (
          source INTEGER, id INTEGER, key TEXT, hash INTEGER, PRIMARY KEY (source, id), UNIQUE (source, key));
        CREATE TABLE IF NOT EXISTS _lattice_search_passage (
          source INTEGER, id INTEGER, length INTEGER, words INTEGER, terms tsvector, vector INTEGER,
          PRIMARY KEY (source, id));
        CREATE INDEX IF NOT EXISTS _lattice_search_terms ON _lattice_search_passage USING gin (terms);
        CREATE INDEX IF NOT EXISTS _lattice_search_vectors ON _lattice_search_passage (vector);
        CREATE TABLE IF NOT EXISTS _lattice_search_vector (
          id INTEGER PRIMARY KEY, source INTEGER, hash bytea, failures INTEGER DEFAULT 0, text TEXT, data bytea,
          UNIQUE (source, hash));
        CREATE INDEX IF NOT EXISTS _lattice_search_waiting ON _lattice_search_vector (source, failures, id)
          WHERE text IS NOT NULL;
        """);

    public override string? Shortfall => _file?.Shortfall;

    public override Task<T> ReadAsync<T>(Func<IndexParts, Task<T>> work, CancellationToken cancellationToken) =>
        RunAsync(isWrite: false, work, cancellationToken);

    public override Task<T> WriteAsync<T>(Func<IndexParts, Task<T>> work, CancellationToken cancellationToken) =>
        RunAsync(isWrite: true, work, cancellationToken);

    public override async Task<IDisposable> TakeEmbeddingTurnAsync(CancellationToken cancellationToken)
    {
        if (_file is not null)
        {
            return await _file.TakeEmbeddingTurnAsync(cancellationToken);
        }

        await _embeddingTurn.WaitAsync(cancellationToken);
        var turn = new Turn(_embeddingTurn);
        try
        {
            var session = turn.Session = (PostgresSession)await database.RentAsync(true, cancellationToken);
            await session.BeginAsync(TransactionKind.Write, cancellationToken);
            await session.LockAsync(Locks.Embedding, cancellationToken);
            return turn;
        }
        catch
        {
            turn.Dispose();
            throw;
        }
    }

    public override void Dispose() => _file?.Dispose();

    private async Task<T> RunAsync<T>(bool isWrite, Func<IndexParts, Task<T>> work, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken);
        try
        {
            _isShared = _file is null && (_isShared || await TryShareAsync(cancellationToken));
            if (!_isShared)
            {
                _file ??= await OpenFileAsync(cancellationToken);
                return isWrite
                    ? await _file.WriteAsync(work, cancellationToken)
                    : await _file.ReadAsync(work, cancellationToken);
            }

            return await _transactions.RunAsync(
                isWrite ? TransactionKind.Write : TransactionKind.Snapshot,
                isRender: false,
                async session =>
                {
                    _ = isWrite && await session.LockAsync(Locks.Search, cancellationToken);
                    return await work(new Parts(new IndexSql(session, cancellationToken)));
                },
                cancellationToken);
        }
        catch (DatabaseException error) when (_isShared
            && error.InnerException is PostgresException { SqlState: PostgresErrorCodes.UndefinedTable })
        {
            _isShared = false;
            throw new StaleIndexException($"The search index or its table is gone. {error.Message}", error);
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task<bool> TryShareAsync(CancellationToken cancellationToken)
    {
        const string MayWrite = """
            SELECT NOT current_setting('transaction_read_only')::bool AND coalesce(
              has_table_privilege(to_regclass('_lattice_search_source'), 'INSERT'),
              has_schema_privilege(current_schema(), 'CREATE'))
            """;
        try
        {
            var mayAdd = database.Options is { ReadOnly: false, Tracking: not Tracking.Scan };
            return mayAdd && await _transactions.WriteAsync(
                async session =>
                {
                    var mayWrite = await session.ScalarAsync(new(MayWrite), cancellationToken) is 1L;
                    await (mayWrite ? Tables.EnsureAsync(session, database, cancellationToken) : default);
                    return mayWrite;
                },
                cancellationToken);
        }
        catch (DatabaseException error) when (error.Failure == DatabaseFailure.ReadOnly)
        {
            return false;
        }
    }

    private async Task<IndexFile> OpenFileAsync(CancellationToken cancellationToken)
    {
        const string Identity = "SELECT concat(current_user, ' ', current_database(), current_schemas(false))";
        var identity = await _transactions.ReadAsync(
            session => session.ScalarAsync(new(Identity), cancellationToken).AsTask(), cancellationToken);
        var folder = Path.Join(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
            "lattice",
            "search");
        try
        {
            // Whoever may not read the database may not read its words either.
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(
                    folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The file then says that it cannot be written, and makes do with a temporary one.
        }

        return new IndexFile(Path.Join(folder, Hash64.Hex(Hash64.Of($"{database.Name} {identity}"))));
    }

    private sealed class Parts(IndexSql sql) : IndexParts
    {
        public override async ValueTask<TableIndex?> FindAsync(SearchedTable table) =>
            await PostgresTableIndex.FindAsync(sql, table);

        public override async ValueTask<TableIndex> ResetAsync(SearchedTable table) =>
            await PostgresTableIndex.ResetAsync(sql, table);
    }

    private sealed class Turn(SemaphoreSlim taken) : IDisposable
    {
        public PostgresSession? Session { get; set; }

        public void Dispose()
        {
            Session?.Dispose();
            taken.Release();
        }
    }
}

/// <summary>Runs the index's statements. A sequence among the arguments is sent as an array.</summary>
internal sealed class IndexSql(Session session, CancellationToken cancellationToken)
{
    public ValueTask<List<Row>> QueryAsync(string sql, params object?[] arguments) =>
        session.QueryAsync(CommandOf(sql, arguments), cancellationToken);

    public ValueTask<object?> ScalarAsync(string sql, params object?[] arguments) =>
        session.ScalarAsync(CommandOf(sql, arguments), cancellationToken);

    public async ValueTask RunAsync(string script, params object?[] arguments) =>
        await session.ExecuteScriptAsync(CommandOf(script, arguments), cancellationToken);

    private static Command CommandOf(string sql, object?[] arguments) => new(sql, Array.ConvertAll(
        arguments, value => value is System.Collections.IEnumerable list and not string ? ArrayText.Of(list) : value));
}
