namespace LatticeSql.Output;

/// <summary>
/// Runs jobs on all cores, and hands their results back to the caller in order. Only a few wait at a time, which bounds
/// the memory that a pass needs.
/// </summary>
internal sealed class Lanes<T>(Action<T> take) : IAsyncDisposable
{
    // The file system gains little from more, and each job holds a batch of files.
    private readonly int _width = Math.Min(Environment.ProcessorCount, 6);
    private readonly Queue<Task<T>> _running = new();

    /// <param name="job">The work.</param>
    /// <param name="isSmall">Whether handing it to another thread would take longer than doing it.</param>
    public async Task RunAsync(Func<T> job, bool isSmall)
    {
        _running.Enqueue(isSmall ? Task.FromResult(job()) : Task.Run(job));
        while (_running.TryPeek(out var first) && (first.IsCompleted || _running.Count > _width))
        {
            take(await _running.Dequeue());
        }
    }

    public async Task FinishAsync()
    {
        while (_running.TryDequeue(out var job))
        {
            take(await job);
        }
    }

    /// <summary>After a failure, waits for the other jobs, so that none still writes when the pass has ended.</summary>
    public async ValueTask DisposeAsync()
    {
        while (_running.TryDequeue(out var job))
        {
            await ((Task)job).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
