using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace LatticeSql.CodeGraph.Indexing;

internal static class Workers
{
    /// <summary>The walks are recursive, and bound their depth by a count so that every run gives the same.</summary>
    private const int StackBytes = 256 << 20;

    /// <summary>Works on all cores, and hands each result to one consumer as it comes.</summary>
    public static async Task RunAsync<TItem, TResult>(
        IReadOnlyList<TItem> items, Func<TItem, TResult> work, Func<TResult, Task> consume,
        CancellationToken cancellationToken)
    {
        var results = Channel.CreateUnbounded<TResult>();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var (next, running) = (-1, Math.Clamp(items.Count, 1, Environment.ProcessorCount));
        ExceptionDispatchInfo? failure = null;
        var threads =
            Enumerable.Range(0, running).Select(_ => new Thread(Work, StackBytes) { IsBackground = true }).ToList();
        threads.ForEach(thread => thread.Start());
        try
        {
            await foreach (var result in results.Reader.ReadAllAsync(CancellationToken.None))
            {
                await consume(result);
            }
        }
        finally
        {
            // What the threads use is disposed after this returns.
            await stop.CancelAsync();
            threads.ForEach(thread => thread.Join());
        }

        failure?.Throw();
        cancellationToken.ThrowIfCancellationRequested();

        void Work()
        {
            try
            {
                while (!stop.IsCancellationRequested && Interlocked.Increment(ref next) is var at && at < items.Count)
                {
                    results.Writer.TryWrite(work(items[at]));
                }
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
                stop.Cancel();
            }

            if (Interlocked.Decrement(ref running) == 0)
            {
                results.Writer.Complete();
            }
        }
    }
}
