using LatticeSql.Agents.Hooks;

namespace LatticeSql.Agents.Storage;

/// <summary>What all parts of a runtime share: the database, its clock, and the one way to change its state.</summary>
internal sealed class RuntimeStore(Lattice db, HookBus hooks)
{
    private static readonly TimeSpan LockedPause = TimeSpan.FromMilliseconds(50);

    private TaskCompletionSource _change = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Lattice Db => db;

    public TimeProvider Clock => db.Options.Clock;

    public DateTimeOffset Now => Stored.Time(Clock.GetUtcNow());

    public DateTimeOffset LeaseEnd => Stored.Time(Now + Options.Runs.Lease);

    /// <summary>Replaced as a whole when the config is read again.</summary>
    public RuntimeOptions Options { get; set; } = new();

    /// <summary>Completes at the next change of state. Take it, look at the state, and then wait.</summary>
    public Task NextChange => Volatile.Read(ref _change).Task;

    /// <summary>Set within a worker, whose work no handler may hold up.</summary>
    public AsyncLocal<HookQueue?> Detached { get; } = new();

    public void NoteChange() =>
        Interlocked.Exchange(ref _change, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    /// <summary>Every change of state takes its turn here, so each may rely on what it has just read.</summary>
    public Task<T> WriteAsync<T>(Func<Task<T>> work, CancellationToken cancellationToken) =>
        db.InTurnAsync("agents", work, cancellationToken);

    /// <inheritdoc cref="WriteAsync{T}"/>
    public Task WriteAsync(Func<Task> work, CancellationToken cancellationToken) => WriteAsync(
        async () =>
        {
            await work();
            return true;
        },
        cancellationToken);

    /// <summary>For what has been paid for: it outwaits a locked database, and tries at least once.</summary>
    public async Task<T> InsistAsync<T>(Func<Task<T>> work, CancellationToken patience)
    {
        while (true)
        {
            try
            {
                return await WriteAsync(work, CancellationToken.None);
            }
            catch (LatticeException error) when (error.IsTransient && !patience.IsCancellationRequested)
            {
                await Task.Delay(LockedPause, CancellationToken.None);
            }
        }
    }

    /// <summary>Enters an event in the activity log, and tells the hooks once that is committed.</summary>
    public async Task RecordAsync(RuntimeEvent happened, CancellationToken cancellationToken)
    {
        var (agent, subject, summary) = happened.LogEntry;
        await db.Table(Tables.Activity).InsertAsync(
            new { created_at = Now, @event = happened.Name, agent, subject, summary = Stored.Brief(summary) },
            cancellationToken);
        await AnnounceAsync(happened);
    }

    public Task AnnounceAsync(RuntimeEvent happened) => db.AfterCommitAsync(() =>
    {
        var told = Detached.Value?.TryAdd(happened) == true ? Task.CompletedTask : hooks.FireAsync(happened);
        NoteChange();
        return told;
    });

    /// <summary>The first row of a query, or null.</summary>
    public async Task<Row?> FirstAsync(string sql, object? parameters, CancellationToken cancellationToken) =>
        await db.QueryAsync(sql, parameters, cancellationToken) is [var first, ..] ? first : null;

    /// <summary>The id that starts with some text, which only one may.</summary>
    public async Task<string> CompleteIdAsync(
        string table, string kind, string start, CancellationToken cancellationToken)
    {
        var from = start.Trim().ToLowerInvariant();
        var found = from == "" || from.Contains('\0') ? [] : await db.QueryAsync(
            $"SELECT id FROM {table} WHERE id >= :from AND id < :to ORDER BY id LIMIT 2",
            new { from, to = from + "~" },
            cancellationToken);
        return found is [var only] ? only.Text("id") : throw new LatticeException(found.Count == 0
            ? $"No {kind} has the id '{Stored.Brief(start)}'. List them to find it."
            : $"Several {kind}s have an id that starts with '{start}'. Give more of it.");
    }

    /// <summary>Waits for a change that was taken earlier, for no longer than given.</summary>
    public async Task WaitAsync(Task change, TimeSpan longest, CancellationToken cancellationToken)
    {
        // A delay and not a timeout, whose exception would be the dearest part of an idle worker.
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        await Task.WhenAny(change, Task.Delay(longest > TimeSpan.Zero ? longest : TimeSpan.Zero, Clock, waiting.Token));
        await waiting.CancelAsync();
        cancellationToken.ThrowIfCancellationRequested();
    }
}
