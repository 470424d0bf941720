namespace LatticeSql.Storage;

/// <summary>
/// Hands out sessions. A transaction is ambient: every call that is awaited inside it, however deep, gets its session.
/// </summary>
internal sealed class Transactions(Database database)
{
    public const int MostAttempts = 30;

    private readonly AsyncLocal<Scope?> _ambient = new();

    public Database Database => database;

    /// <summary>Whether the caller is inside a transaction or a snapshot.</summary>
    public bool IsInside => Current is not null;

    /// <summary>
    /// Whether the caller is a callback of a render, to which hidden and encrypted values stay concealed.
    /// </summary>
    public bool IsRendering => Current is { IsRender: true };

    // Work that a transaction started but did not await outlives it, and then stands by itself.
    private Scope? Current
    {
        get
        {
            var scope = _ambient.Value;
            while (scope is { HasEnded: true })
            {
                scope = scope.Outer;
            }

            return scope;
        }
    }

    /// <summary>The same only within one transaction, outside the savepoints in it.</summary>
    public object? Identity => Current;

    /// <summary>Longer after each clash, and uneven, so that those who met once do not meet again.</summary>
    public static Task PauseAsync(int attempt, CancellationToken cancellationToken) =>
        Task.Delay(Random.Shared.Next(1 << Math.Min(attempt, 9)), cancellationToken);

    /// <summary>Notes that the transaction reads a sequence, which may give nothing if it is run again.</summary>
    public void Consume(object sequence)
    {
        for (var scope = Current; scope is not null; scope = scope.Outer)
        {
            scope.HasConsumed |= sequence is not System.Collections.ICollection;
        }
    }

    /// <inheritdoc cref="Session.LockAsync"/>
    public async ValueTask<bool> LockAsync(string name, CancellationToken cancellationToken)
    {
        using var lease = await RentAsync(forWriting: true, cancellationToken);
        return await lease.Session.LockAsync(name, cancellationToken);
    }

    public async ValueTask<Lease> RentAsync(bool forWriting, CancellationToken cancellationToken)
    {
        while (Current is { } scope)
        {
            if (forWriting && scope.Kind == TransactionKind.Snapshot)
            {
                throw new LatticeException("A render only reads. Make this write before it or after it.");
            }

            await scope.Turn.WaitAsync(cancellationToken);
            if (!scope.HasEnded)
            {
                return new Lease(scope.Session, null, scope.Turn);
            }

            scope.Turn.Release();
        }

        return new Lease(await database.RentAsync(forWriting, cancellationToken), database, null);
    }

    /// <summary>Runs work in a transaction or, inside one, under a savepoint. An exception undoes all of it.</summary>
    public Task<T> WriteAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellationToken) =>
        RunAsync(TransactionKind.Write, isRender: false, work, cancellationToken);

    /// <summary>Runs reads that all see one moment.</summary>
    public Task<T> ReadAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellationToken) =>
        RunAsync(TransactionKind.Snapshot, isRender: false, work, cancellationToken);

    public async Task<T> RunAsync<T>(
        TransactionKind kind, bool isRender, Func<Session, Task<T>> work, CancellationToken cancellationToken)
    {
        T result;
        Scope scope;
        for (var attempt = 1; ; await PauseAsync(attempt++, cancellationToken))
        {
            using var lease = await RentAsync(forWriting: kind != TransactionKind.Snapshot, cancellationToken);
            await lease.Session.BeginAsync(kind, cancellationToken);
            _ambient.Value = scope = new Scope(lease.Session, kind, isRender || IsRendering, Current);
            try
            {
                result = await work(lease.Session);
                await scope.EndAsync();
                await lease.Session.CommitAsync(cancellationToken);
                break;
            }
            catch
            {
                await scope.EndAsync();
                await lease.Session.RollbackAsync();
                if (!(lease.Session.HasClashed && scope.CanRepeat && attempt < MostAttempts))
                {
                    throw;
                }
            }
        }

        foreach (var action in scope.AfterCommit)
        {
            await AfterCommitAsync(action);
        }

        return result;
    }

    /// <summary>
    /// Runs an action once the caller's writes are committed: now, or when its transaction ends well.
    /// </summary>
    public Task AfterCommitAsync(Func<Task> action)
    {
        if (Current is not { } scope)
        {
            return action();
        }

        lock (scope.AfterCommit)
        {
            scope.AfterCommit.Add(action);
        }

        return Task.CompletedTask;
    }

    /// <summary>The use of a session until it is disposed.</summary>
    internal readonly struct Lease(Session session, Database? owner, SemaphoreSlim? turn) : IDisposable
    {
        public Session Session => session;

        public void Dispose()
        {
            owner?.Return(session);
            turn?.Release();
        }
    }

    private sealed record Scope(Session Session, TransactionKind Kind, bool IsRender, Scope? Outer)
    {
        /// <summary>Calls that run side by side inside a transaction take turns on its session.</summary>
        public SemaphoreSlim Turn { get; } = new(1);

        public List<Func<Task>> AfterCommit { get; } = [];

        public bool HasEnded { get; private set; }

        public bool HasConsumed { get; set; }

        public bool CanRepeat => Outer is null && Kind != TransactionKind.Snapshot && !HasConsumed;

        public async Task EndAsync()
        {
            await Turn.WaitAsync();
            HasEnded = true;
            Turn.Release();
        }
    }
}
