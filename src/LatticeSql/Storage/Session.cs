namespace LatticeSql.Storage;

internal enum TransactionKind
{
    /// <summary>Reads that all see one moment.</summary>
    Snapshot,

    /// <summary>Lattice's own writes, which lock what they have read and mean to rely on.</summary>
    Write,

    /// <summary>The application's, which lock nothing, and may go on after a statement has failed.</summary>
    Application,

    /// <summary>A write that rebuilds tables: foreign keys do not cascade, and are checked at the end.</summary>
    Rebuild,
}

/// <summary>One connection, used by one caller at a time. Every failure is a <see cref="DatabaseException"/>.</summary>
internal abstract class Session
{
    /// <summary>Whether its last transaction clashed with another, so that running it again may succeed.</summary>
    public virtual bool HasClashed => false;

    /// <summary>Runs one statement, and returns the number of rows that it changed.</summary>
    public abstract ValueTask<long> ExecuteAsync(Command command, CancellationToken cancellationToken);

    /// <summary>Runs an insert of one row, and returns the number that the database gave it.</summary>
    /// <param name="command">The insert.</param>
    /// <param name="table">The table, as SQL.</param>
    /// <param name="keyColumn">The column that the database fills in.</param>
    /// <param name="cancellationToken">Interrupts it.</param>
    /// <returns>Null if the row was left out.</returns>
    public abstract ValueTask<long?> InsertAsync(
        Command command, string table, string keyColumn, CancellationToken cancellationToken);

    /// <summary>Runs any number of statements, and returns the number of rows that they changed.</summary>
    public abstract ValueTask<long> ExecuteScriptAsync(Command script, CancellationToken cancellationToken);

    public abstract ValueTask<List<Row>> QueryAsync(Command command, CancellationToken cancellationToken);

    public abstract ValueTask<RowCursor> OpenAsync(Command command, CancellationToken cancellationToken);

    /// <summary>Starts a transaction or, inside one, a savepoint.</summary>
    public abstract ValueTask BeginAsync(TransactionKind kind, CancellationToken cancellationToken);

    /// <summary>Ends the innermost transaction. If this fails, <see cref="RollbackAsync"/> is still due.</summary>
    public abstract ValueTask CommitAsync(CancellationToken cancellationToken);

    public abstract ValueTask RollbackAsync();

    /// <summary>Takes one of the <see cref="Locks"/> until the write transaction ends.</summary>
    /// <returns>Whether another transaction may have held it since this one began.</returns>
    public virtual ValueTask<bool> LockAsync(string name, CancellationToken cancellationToken) => new(false);

    /// <summary>The first value of the first row, or null.</summary>
    public async ValueTask<object?> ScalarAsync(Command command, CancellationToken cancellationToken) =>
        await QueryAsync(command, cancellationToken) is [var first, ..] ? first.Cells[0] : null;
}

/// <summary>Rows that are read as they are asked for.</summary>
internal abstract class RowCursor : IDisposable
{
    /// <summary>The next rows: as many as asked for, and fewer only at the end.</summary>
    public abstract ValueTask<List<Row>> ReadAsync(int count, CancellationToken cancellationToken);

    public abstract void Dispose();
}
