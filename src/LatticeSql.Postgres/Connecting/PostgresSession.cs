using LatticeSql.Postgres.Values;
using LatticeSql.Schema;
using LatticeSql.Storage;
using Npgsql;

namespace LatticeSql.Postgres.Connecting;

/// <summary>Runs commands on one connection.</summary>
internal sealed class PostgresSession(PostgresDatabase database, NpgsqlConnection connection) : Session, IDisposable
{
    private const int MostClashingKeys = 3;

    private readonly Wire _wire = new(database, connection);
    private readonly Veils _veils = new(database);

    // With the depth of savepoints at which each was taken, since a rollback to there gives it back.
    private readonly Dictionary<string, int> _locks = [];

    public override bool HasClashed => _wire.HasClashed;

    public bool HasWritten => _wire.HasWritten;

    public override async ValueTask<long> ExecuteAsync(Command command, CancellationToken cancellationToken) =>
        (await RunAsync(command, isScript: false, cancellationToken)).Changed;

    public override async ValueTask<long> ExecuteScriptAsync(Command script, CancellationToken cancellationToken) =>
        (await RunAsync(script, isScript: true, cancellationToken)).Changed;

    public override async ValueTask<List<Row>> QueryAsync(Command command, CancellationToken cancellationToken) =>
        await database.Values.RowsAsync(await RunAsync(command, false, cancellationToken), this, cancellationToken);

    // Rows that came with keys of their own leave the sequence behind, where SQLite would go on from the highest.
    public override async ValueTask<long?> InsertAsync(
        Command command, string table, string keyColumn, CancellationToken cancellationToken)
    {
        var key = SqlName.Quote(keyColumn);
        var isLenient = command.Text.EndsWith(" DO NOTHING", StringComparison.Ordinal);
        var insert = $"{command.Text}{(isLenient ? "" : $" ON CONFLICT ({key}) DO NOTHING")} RETURNING {key}";
        var catchUp = $"""
            SELECT setval(numbers, highest)
            FROM (SELECT pg_get_serial_sequence(?, ?) AS numbers, max({key}) AS highest FROM {table}) AS now
            WHERE highest >= pg_sequence_last_value(numbers)
            """;
        for (var clashes = 0; ; clashes++)
        {
            var number = (long?)await ScalarAsync(command with { Text = insert }, cancellationToken);
            if (number is not null || clashes == MostClashingKeys
                || await ScalarAsync(new(catchUp, table, keyColumn) { IsRaw = true }, cancellationToken) is null)
            {
                return number;
            }
        }
    }

    public override async ValueTask<RowCursor> OpenAsync(Command command, CancellationToken cancellationToken)
    {
        var statement = (await ParseAsync(command, isScript: false, cancellationToken))[0];
        return !statement.IsQuery || statement.MayWrite
            ? new PostgresCursor(await QueryAsync(command, cancellationToken))
            : new PostgresCursor(
                _wire, statement, IsGuarded(command), raw => database.Values.RowsAsync(raw, this, default));
    }

    public override ValueTask BeginAsync(TransactionKind kind, CancellationToken cancellationToken)
    {
        _wire.Begin(kind);
        return default;
    }

    public override async ValueTask CommitAsync(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        await _wire.CommitAsync();
        Leave(isUndone: false);
    }

    public override async ValueTask RollbackAsync()
    {
        await _wire.RollbackAsync();
        Leave(isUndone: true);
    }

    public override async ValueTask<bool> LockAsync(string name, CancellationToken cancellationToken)
    {
        if (_locks.ContainsKey(name))
        {
            return false;
        }

        var take = FormattableString.Invariant($"SELECT pg_advisory_xact_lock({LockNumber(name)})");
        if (name.StartsWith(Locks.Turn, StringComparison.Ordinal))
        {
            take = $"{Wire.StallTimeout(database.Options.BusyTimeout)}; {take}";
        }

        var isPatient = name is Locks.Schema or Locks.Search or Locks.Embedding;
        var patiently = $"SET LOCAL lock_timeout = 0; {take}; {Wire.LockTimeout(database.Options.BusyTimeout)}";
        await ExecuteScriptAsync(new(isPatient ? patiently : take), cancellationToken);
        _locks[name] = _wire.Depth;
        return true;
    }

    public static long LockNumber(string name) => Hash64.Of($"lattice {name}");

    /// <summary>Runs <c>COPY … FROM STDIN</c>, in a transaction.</summary>
    public Task CopyAsync(string sql, Func<TextWriter, Task> write, CancellationToken cancellationToken) =>
        _wire.CopyAsync(sql, write, cancellationToken);

    /// <summary>For a transaction that is never to end: from here on it only reads, and outlives any failure.</summary>
    public void RefuseWrites() => _wire.RefuseWrites();

    public void Dispose() => _wire.Dispose();

    // Where SQLite undoes a statement that fails, PostgreSQL gives the transaction up. A savepoint for each statement
    // is dear, so it is kept for where the caller may go on.
    private bool IsGuarded(Command command) => _wire.Kind == TransactionKind.Application
        || command.Veil is not null
        || (command.IsRaw && _wire.Kind == TransactionKind.Snapshot);

    private void Leave(bool isUndone)
    {
        foreach (var (name, _) in _locks.Where(held => held.Value > _wire.Depth).ToList())
        {
            _locks[name] = _wire.Depth;
            if (isUndone || _wire.Depth == 0)
            {
                _locks.Remove(name);
            }
        }

        _veils.Forget();
    }

    private async ValueTask<List<Statement>> ParseAsync(
        Command command, bool isScript, CancellationToken cancellationToken)
    {
        var statements = SqlText.Parse(command);
        if (!isScript && statements.Count != 1)
        {
            throw SqlText.Mistake("A query must be exactly one SQL statement.");
        }

        if (command.IsRaw && statements.Find(EndsTransactions) is { } control)
        {
            throw SqlText.Mistake(
                $"Remove {control.Verb}: Lattice runs transactions itself, in migrations and in TransactionAsync.");
        }

        return command.Veil is null ? statements
            : statements is [{ IsQuery: true } query]
                ? [query with { Text = await _veils.DrawAsync(this, command.Veil, query.Text, cancellationToken) }]
                : throw SqlText.Mistake("A render only reads. Use a SELECT statement.");

        static bool EndsTransactions(Statement statement) => statement.Verb
            is "BEGIN" or "START" or "COMMIT" or "END" or "ABORT" or "ROLLBACK" or "SAVEPOINT" or "RELEASE";
    }

    private async ValueTask<RawResult> RunAsync(Command command, bool isScript, CancellationToken cancellationToken)
    {
        var statements = await ParseAsync(command, isScript, cancellationToken);
        if (_wire.Depth > 0)
        {
            return await _wire.RunAsync(statements, IsGuarded(command), cancellationToken);
        }

        _veils.Forget();
        var onlyReads = command.Veil is not null || (!command.IsRaw && statements is [{ Verb: "SELECT" }]);
        for (var attempt = 1; ; await Transactions.PauseAsync(attempt++, cancellationToken))
        {
            try
            {
                return await _wire.RunAloneAsync(statements, onlyReads, cancellationToken);
            }
            catch (DatabaseException) when (HasClashed && attempt < Transactions.MostAttempts)
            {
                // All of it has been undone.
            }
        }
    }
}
