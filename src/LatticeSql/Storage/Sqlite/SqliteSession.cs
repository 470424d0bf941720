using System.Diagnostics;
using System.Text;
using SQLitePCL;
using static SQLitePCL.raw;

namespace LatticeSql.Storage.Sqlite;

/// <summary>Runs commands on one SQLite connection, waiting for locks without holding a thread for long.</summary>
internal sealed class SqliteSession(SqliteLink link, TimeSpan busyTimeout) : Session, IDisposable
{
    /// <summary>How long SQLite itself waits for a lock. Most waits end within it; longer ones are awaited.</summary>
    public const int BlockingWaitMs = 10;

    private const int TriggersOption = 1003;
    private const int StepsBetweenChecks = 10_000;

    private int _depth;
    private bool _areForeignKeysSuspended;
    private bool _checksCancellation;
    private CancellationToken _cancellation;
    private bool _areTriggersOff;
    private bool _hasAuthorizer;
    private ColumnVeil? _activeVeil;
    private ColumnVeil? _compiledVeil;

    public SqliteLink Link => link;

    /// <summary>Which opening of the file this session belongs to.</summary>
    public int Generation { get; init; }

    public bool RefusesWrites { get; set; }

    public override ValueTask<long> ExecuteAsync(Command command, CancellationToken cancellationToken) =>
        WhenUnlockedAsync(command, static (session, command) => session.Execute(command), cancellationToken);

    public override ValueTask<long?> InsertAsync(
        Command command, string table, string keyColumn, CancellationToken cancellationToken) =>
        WhenUnlockedAsync(command, static (session, command) => session.Insert(command), cancellationToken);

    public override ValueTask<List<Row>> QueryAsync(Command command, CancellationToken cancellationToken) =>
        WhenUnlockedAsync(command, static (session, command) => session.Query(command), cancellationToken);

    public override ValueTask<RowCursor> OpenAsync(Command command, CancellationToken cancellationToken) =>
        WhenUnlockedAsync<RowCursor>(command, static (session, command) => session.Open(command), cancellationToken);

    public override ValueTask<long> ExecuteScriptAsync(Command script, CancellationToken cancellationToken)
    {
        // Outside the attempt, so that one that follows a lock goes on where the last one stopped.
        var progress = new ScriptProgress(Encoding.UTF8.GetBytes(script.Text));
        return WhenUnlockedAsync(script, (session, _) => session.ExecuteScript(script, progress), cancellationToken);
    }

    public override async ValueTask BeginAsync(TransactionKind kind, CancellationToken cancellationToken)
    {
        if (_depth == 0)
        {
            SetRebuilding(kind == TransactionKind.Rebuild);
        }

        var sql = _depth > 0 ? "SAVEPOINT nested" : kind == TransactionKind.Snapshot ? "BEGIN" : "BEGIN IMMEDIATE";
        try
        {
            await ExecuteAsync(new Command(sql), cancellationToken);
        }
        catch when (_depth == 0)
        {
            SetRebuilding(false);
            throw;
        }

        _depth++;
    }

    public override async ValueTask CommitAsync(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        await ExecuteAsync(new Command(_depth > 1 ? "RELEASE nested" : "COMMIT"), CancellationToken.None);
        Leave();
    }

    public override ValueTask RollbackAsync()
    {
        if (link.InTransaction && _depth > 1)
        {
            link.Run("ROLLBACK TO nested");
            link.Run("RELEASE nested");
        }
        else if (link.InTransaction)
        {
            link.Run("ROLLBACK");
        }

        Leave();
        return ValueTask.CompletedTask;
    }

    public async ValueTask CopyToAsync(SqliteSession target, CancellationToken cancellationToken)
    {
        await BeginAsync(TransactionKind.Snapshot, cancellationToken);
        try
        {
            // The copy would not wait for a lock, so a read takes it first.
            await QueryAsync(new Command("PRAGMA schema_version"), cancellationToken);
            link.CopyTo(target.Link);
        }
        finally
        {
            await RollbackAsync();
        }
    }

    public void Dispose() => link.Dispose();

    /// <summary>Tries an action again while the database is locked, until the busy timeout has passed.</summary>
    private async ValueTask<T> WhenUnlockedAsync<T>(
        Command command, Func<SqliteSession, Command, T> attempt, CancellationToken cancellationToken)
    {
        for (var lockedSince = 0L; ;)
        {
            try
            {
                return Interruptibly(command, attempt, cancellationToken);
            }
            catch (DatabaseException error) when (error.Failure == DatabaseFailure.Locked)
            {
                lockedSince = lockedSince == 0 ? Stopwatch.GetTimestamp() : lockedSince;
                if (busyTimeout != Timeout.InfiniteTimeSpan && Stopwatch.GetElapsedTime(lockedSince) >= busyTimeout)
                {
                    throw;
                }
            }

            // At uneven times, so that processes that met once do not meet again.
            await Task.Delay(Random.Shared.Next(1, BlockingWaitMs), cancellationToken);
        }
    }

    private T Interruptibly<T>(
        Command command, Func<SqliteSession, Command, T> attempt, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (_depth > 0 && !link.InTransaction)
        {
            // Going on would commit each later statement by itself.
            throw new LatticeException("An earlier failure rolled the whole transaction back. Start it again.");
        }

        Adapt(command);
        Observe(cancellationToken);
        try
        {
            return attempt(this, command);
        }
        catch (DatabaseException) when (cancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellationToken);
        }
        finally
        {
            (_activeVeil, _cancellation) = (null, default);
        }
    }

    // SQLite forgets an interrupt that comes before a statement's first step, so the statement itself has to ask.
    private void Observe(CancellationToken cancellationToken)
    {
        _cancellation = cancellationToken;
        if (cancellationToken.CanBeCanceled && !_checksCancellation)
        {
            sqlite3_progress_handler(link.Handle, StepsBetweenChecks, InterruptIfCancelled, null);
            _checksCancellation = true;
        }
    }

    private int InterruptIfCancelled(object state)
    {
        // Stopping it by the result instead could fail a statement that has just committed.
        if (_cancellation.IsCancellationRequested)
        {
            sqlite3_interrupt(link.Handle);
        }

        return SQLITE_OK;
    }

    private void Adapt(Command command)
    {
        if (command.IsUntracked != _areTriggersOff)
        {
            link.Configure(TriggersOption, _areTriggersOff);
            _areTriggersOff = command.IsUntracked;
        }

        _activeVeil = command.Veil;
        if (command.Veil is not null && command.Veil != _compiledVeil)
        {
            _compiledVeil = command.Veil;
            link.ForgetStatements();
            InstallAuthorizer();
        }
    }

    private void InstallAuthorizer()
    {
        if (!_hasAuthorizer)
        {
            link.Check(sqlite3_set_authorizer(link.Handle, (strdelegate_authorizer)Authorize, null));
            _hasAuthorizer = true;
        }

        int Authorize(object state, int action, string table, string column, string database, string inside) =>
            action == SQLITE_READ && _activeVeil?.Hides(table, column) == true ? SQLITE_IGNORE : SQLITE_OK;
    }

    private long Execute(Command command)
    {
        using var statement = Start(command);
        statement.Finish();
        return sqlite3_changes(link.Handle);
    }

    // RETURNING would cost as much again as the insert.
    private long? Insert(Command command) => Execute(command) == 0 ? null : link.LastRowId;

    private List<Row> Query(Command command)
    {
        using var statement = Start(command);
        List<Row> rows = [];
        while (statement.Step())
        {
            rows.Add(statement.ReadRow());
        }

        return rows;
    }

    private Cursor Open(Command command)
    {
        var statement = Start(command);
        try
        {
            return new Cursor(this, command, statement, statement.Step());
        }
        catch
        {
            statement.Dispose();
            throw;
        }
    }

    private long ExecuteScript(Command script, ScriptProgress progress)
    {
        ReadOnlySpan<byte> rest = progress.Text.AsSpan(progress.Offset);
        while (link.PrepareNext(ref rest) is { } next)
        {
            using var statement = next;
            _cancellation.ThrowIfCancellationRequested();
            var left = script.Arguments.AsSpan(progress.ArgumentsUsed);
            var isLast = rest.Trim(" \t\r\n;"u8).IsEmpty;
            Bind(statement, script, isLast ? left : left[..Math.Min(left.Length, statement.ParameterCount)]);
            statement.Finish();
            var changesRows = statement.Verb is "INSERT" or "UPDATE" or "DELETE" or "REPLACE" or "WITH";
            progress.Changed += changesRows && !statement.OnlyReads ? sqlite3_changes(link.Handle) : 0;
            progress.ArgumentsUsed += script.Named is null ? statement.ParameterCount : 0;
            progress.Offset = progress.Text.Length - rest.Length;
        }

        return progress.Changed;
    }

    private SqliteStatement Start(Command command)
    {
        var statement = link.Prepare(command.Text, command.Veil is null ? null : "\0veiled " + command.Text);
        try
        {
            Bind(statement, command, command.Arguments);
            return statement;
        }
        catch
        {
            statement.Dispose();
            throw;
        }
    }

    private static void Bind(SqliteStatement statement, Command command, ReadOnlySpan<object?> arguments)
    {
        if (command.Veil is not null && !(statement.OnlyReads && statement.Verb is "SELECT" or "WITH" or "VALUES"))
        {
            throw new DatabaseException(DatabaseFailure.Statement, "A render only reads. Use a SELECT statement.");
        }

        if (command.IsRaw && statement.Verb is "BEGIN" or "COMMIT" or "END" or "ROLLBACK" or "SAVEPOINT" or "RELEASE")
        {
            throw new DatabaseException(
                DatabaseFailure.Statement,
                $"Remove {statement.Verb}: Lattice runs transactions itself, in migrations and in TransactionAsync.");
        }

        if (command.Named is { } values)
        {
            statement.BindByName(values);
        }
        else
        {
            statement.Bind(arguments);
        }
    }

    private void Leave()
    {
        if (--_depth == 0)
        {
            SetRebuilding(false);
        }
    }

    private void SetRebuilding(bool isRebuilding)
    {
        if (isRebuilding ? link.IsOn(SQLITE_DBCONFIG_ENABLE_FKEY) : _areForeignKeysSuspended)
        {
            link.Configure(SQLITE_DBCONFIG_ENABLE_FKEY, !isRebuilding);
            _areForeignKeysSuspended = isRebuilding;
        }
    }

    private sealed class ScriptProgress(byte[] text)
    {
        public byte[] Text => text;

        public int Offset { get; set; }

        public int ArgumentsUsed { get; set; }

        public long Changed { get; set; }
    }

    private sealed class Cursor(SqliteSession session, Command command, SqliteStatement statement, bool hasRow)
        : RowCursor
    {
        private bool _hasRow = hasRow;

        public override ValueTask<List<Row>> ReadAsync(int count, CancellationToken cancellationToken) =>
            new(session.Interruptibly(command, (_, _) => Read(count), cancellationToken));

        public override void Dispose() => statement.Dispose();

        private List<Row> Read(int count)
        {
            List<Row> rows = [];
            for (; _hasRow && rows.Count < count; _hasRow = statement.Step())
            {
                rows.Add(statement.ReadRow());
            }

            return rows;
        }
    }
}
