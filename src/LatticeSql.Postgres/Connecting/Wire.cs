using System.Text;
using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;
using Npgsql;

namespace LatticeSql.Postgres.Connecting;

/// <summary>
/// A connection's transaction and savepoints. What begins or releases one travels with the next statement, and so costs
/// no round trip. Settings are made for each transaction, so none is left on a connection that others get next.
/// </summary>
internal sealed class Wire(PostgresDatabase database, NpgsqlConnection connection) : IDisposable
{
    private const string Settings =
        "SET LOCAL TimeZone = UTC; SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; " +
        "SET LOCAL extra_float_digits = 1; SET LOCAL bytea_output = hex; SET LOCAL cursor_tuple_fraction = 1; " +
        "SET LOCAL jit = off; ";

    private readonly List<TransactionKind> _levels = [];
    private readonly StringBuilder _pending = new();
    private NpgsqlConnection _connection = connection;
    private DatabaseException? _failure;
    private int _levelsSent;
    private int _cursors;
    private bool _isEndless;

    public int Depth => _levels.Count;

    /// <summary>That of the innermost transaction.</summary>
    public TransactionKind? Kind => _levels is [.., var last] ? last : null;

    public bool HasClashed { get; private set; }

    public bool HasWritten { get; private set; }

    private bool IsBroken => _connection.State != System.Data.ConnectionState.Open;

    public static string LockTimeout(TimeSpan wait) => SetTimeout("lock_timeout", wait, leastMs: 1);

    public static string StallTimeout(TimeSpan wait) =>
        SetTimeout("idle_in_transaction_session_timeout", wait * 2, leastMs: 1000);

    public string NewCursorName() => $"lattice_{++_cursors}";

    public void Begin(TransactionKind kind)
    {
        HasClashed &= Depth > 0;
        _levels.Add(kind);
    }

    /// <summary>Has a statement sent before the next, unless its transaction is rolled back first.</summary>
    public void Defer(string sql) => _pending.Append(sql).Append(sql == "" ? "" : "; ");

    public void RefuseWrites()
    {
        Defer("SET TRANSACTION READ ONLY");
        _isEndless = true;
    }

    /// <summary>Ends the innermost transaction. If this fails, <see cref="RollbackAsync"/> is still due.</summary>
    public async ValueTask CommitAsync()
    {
        if (_levelsSent == Depth && Depth == 1)
        {
            await RunAsync([new("COMMIT", "COMMIT", [])], isGuarded: false, CancellationToken.None);
            HasWritten |= _levels[0] != TransactionKind.Snapshot;
        }
        else if (_levelsSent == Depth)
        {
            Defer(_failure is null ? $"RELEASE level_{Depth}" : throw Again(_failure));
        }

        Leave();
    }

    public async ValueTask RollbackAsync()
    {
        if (_levelsSent == Depth && !IsBroken)
        {
            _pending.Clear();
            await UndoAsync(Depth == 1 ? "ROLLBACK" : $"ROLLBACK TO level_{Depth}; RELEASE level_{Depth}");
        }

        Leave();
    }

    /// <summary>Ends a transaction that has only read, without waiting for the server.</summary>
    public void Abandon()
    {
        _pending.Clear().Append(_levelsSent > 0 && !IsBroken ? "ROLLBACK; " : "");
        Leave();
    }

    /// <summary>Runs statements in the transaction, and gives the rows of the last that has any.</summary>
    /// <param name="statements">The statements.</param>
    /// <param name="isGuarded">Whether the transaction is to outlive their failure.</param>
    /// <param name="cancellationToken">Interrupts them.</param>
    public async ValueTask<RawResult> RunAsync(
        List<Statement> statements, bool isGuarded, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        isGuarded |= _isEndless;
        if (_levelsSent == 0 && IsBroken)
        {
            await ReconnectAsync(cancellationToken);
        }

        var (isFirst, isWriting) = (_levelsSent == 0 && Depth > 0, Kind != TransactionKind.Snapshot);
        var opening = _failure is null ? Opening() : throw Again(_failure);
        try
        {
            return await SendAsync(
                isGuarded ? opening + "SAVEPOINT guard; " : opening, statements, isGuarded ? "RELEASE guard" : "");
        }
        catch (Exception error) when (error is NpgsqlException or OperationCanceledException or IOException)
        {
            var failure = _failure = PostgresErrors.Of(error, database.Name, isWriting);
            HasClashed |= failure.Failure == DatabaseFailure.Conflict;
            if (isGuarded && !IsBroken)
            {
                await UndoAsync("ROLLBACK TO guard; RELEASE guard");
            }

            cancellationToken.ThrowIfCancellationRequested();
            throw failure;
        }

        // A pooled connection may have died while it was idle. Nothing is lost if that shows at the first statement.
        async ValueTask<RawResult> SendAsync(string before, List<Statement> all, string after)
        {
            try
            {
                return await RawResult.RunAsync(_connection, before, all, after, cancellationToken);
            }
            catch (NpgsqlException) when (isFirst && IsBroken)
            {
                await ReconnectAsync(cancellationToken);
                return await RawResult.RunAsync(_connection, before, all, after, cancellationToken);
            }
        }
    }

    /// <summary>Runs statements in a transaction of their own.</summary>
    public async ValueTask<RawResult> RunAloneAsync(
        List<Statement> statements, bool onlyReads, CancellationToken cancellationToken)
    {
        Begin(onlyReads ? TransactionKind.Snapshot : TransactionKind.Write);
        try
        {
            // The commit of a write goes apart, or a lost connection would leave open whether to send it again.
            List<Statement> all = onlyReads ? [.. statements, new("COMMIT", "COMMIT", [])] : statements;
            var result = await RunAsync(all, isGuarded: false, cancellationToken);
            _levelsSent = onlyReads ? 0 : _levelsSent;
            await CommitAsync();
            return result;
        }
        catch (DatabaseException error) when (!database.RefusesWrites && statements.Count == 1
            && error.InnerException is PostgresException { SqlState: PostgresErrorCodes.ActiveSqlTransaction })
        {
            // VACUUM and the like take no transaction.
            await RollbackAsync();
            return await RunAsync(statements, isGuarded: false, cancellationToken);
        }
        catch
        {
            await RollbackAsync();
            throw;
        }
    }

    public async Task CopyAsync(string sql, Func<TextWriter, Task> write, CancellationToken cancellationToken)
    {
        await RunAsync([new("SELECT", "SELECT", [])], isGuarded: false, cancellationToken);
        try
        {
            await using var writer = await _connection.BeginTextImportAsync(sql, cancellationToken);
            await write(writer);
        }
        catch (NpgsqlException error)
        {
            throw _failure = PostgresErrors.Of(error, database.Name, isWriting: true);
        }
    }

    // Npgsql rolls back what is still open.
    public void Dispose() => _connection.Dispose();

    private static DatabaseException Again(DatabaseException failure) =>
        new(failure.Failure, failure.Message, failure.InnerException);

    private void Leave()
    {
        _levels.RemoveAt(Depth - 1);
        _levelsSent = Math.Min(_levelsSent, Depth);
        _failure = Depth == 0 ? null : _failure;
    }

    private static string SetTimeout(string name, TimeSpan wait, int leastMs) => FormattableString.Invariant(
        $"SET LOCAL {name} = {(wait < TimeSpan.Zero ? 0 : (int)Math.Clamp(wait.TotalMilliseconds, leastMs, 2e9))}");

    private string Opening()
    {
        for (; _levelsSent < Depth; _levelsSent++)
        {
            Defer(_levelsSent > 0 ? $"SAVEPOINT level_{_levelsSent + 1}" : Beginning(_levels[0]));
        }

        var opening = _pending.ToString();
        _pending.Clear();
        return opening;
    }

    private string Beginning(TransactionKind kind)
    {
        var isolation = kind switch
        {
            TransactionKind.Snapshot => "REPEATABLE READ",
            TransactionKind.Application => "SERIALIZABLE",
            _ => "READ COMMITTED",
        };
        var access = kind == TransactionKind.Snapshot || database.RefusesWrites ? " READ ONLY" : "";
        var path = database.Server.SearchPath is [_, ..] schemas
            ? $"SET LOCAL search_path = {SqlName.QuoteAll(schemas)}; "
            : "";
        var patience = LockTimeout(database.Options.BusyTimeout);
        return $"BEGIN ISOLATION LEVEL {isolation}{access}; {Settings}{path}{patience}";
    }

    private async ValueTask ReconnectAsync(CancellationToken cancellationToken)
    {
        await _connection.DisposeAsync();
        _connection = await database.Server.ConnectAsync(cancellationToken);
    }

    private async ValueTask UndoAsync(string sql)
    {
        try
        {
            await RawResult.RunAsync(_connection, "", [], sql, CancellationToken.None);
            _failure = null;
        }
        catch (NpgsqlException error)
        {
            // The cause that led here matters more, and whatever comes next in this transaction fails.
            _failure ??= PostgresErrors.Of(error, database.Name, isWriting: true);
        }
    }
}
