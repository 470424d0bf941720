namespace LatticeSql.Storage;

internal enum TransactionKind
{
    /// <summary>Reads that all see one moment.</summary>
    Snapshot,

    Write,

    /// <summary>A write that rebuilds tables: foreign keys do not cascade, and are checked at the end.</summary>
    Rebuild,
}

/// <summary>One connection, used by one caller at a time. Every failure is a <see cref="DatabaseException"/>.</summary>
internal abstract class Session
{
    /// <summary>Runs one statement, and returns the number of rows that it changed.</summary>
    public abstract ValueTask<long> ExecuteAsync(Command command, CancellationToken cancellationToken);

    /// <summary>Runs an insert of one row, and returns the number that the database gave it.</summary>
    /// <param name="command">The insert.</param>
    /// <param name="keyColumn">The column that the database fills in.</param>
    /// <param name="cancellationToken">Interrupts it.</param>
    /// <returns>Null if the row was left out.</returns>
    public abstract ValueTask<long?> InsertAsync(
        Command command, string keyColumn, CancellationToken cancellationToken);

    /// <summary>Runs any number of statements, and returns the number of rows that they changed.</summary>
    public abstract ValueTask<long> ExecuteScriptAsync(Command script, CancellationToken cancellationToken);

    public abstract ValueTask<List<Row>> QueryAsync(Command command, CancellationToken cancellationToken);

    public abstract ValueTask<RowCursor> OpenAsync(Command command, CancellationToken cancellationToken);

    /// <summary>Starts a transaction or, inside one, a savepoint.</summary>
    public abstract ValueTask BeginAsync(TransactionKind kind, CancellationToken cancellationToken);

    /// <summary>Ends the innermost transaction. If this fails, <see cref="RollbackAsync"/> is still due.</summary>
    public abstract ValueTask CommitAsync(CancellationToken cancellationToken);

    public abstract ValueTask RollbackAsync();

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
