using System.Collections.Concurrent;

namespace LatticeSql.Import.Loading;

/// <summary>Lets another core parse and convert while this one writes.</summary>
internal static class ReadAhead
{
    private const int BatchesAhead = 4;
    private const int ItemsInABatch = 1024;

    /// <summary>So that a batch of huge records is no larger than one of small ones.</summary>
    private const long CharactersInABatch = 256 * 1024;

    /// <summary>The same items, and the same exception.</summary>
    public static IEnumerable<T> Of<T>(IEnumerable<T> items, Func<T, int> sizeOf, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using var batches = new BlockingCollection<List<T>>(BatchesAhead);
        var reading = Task.Factory.StartNew(
            () => Fill(batches, items, sizeOf, stop.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            foreach (var item in batches.GetConsumingEnumerable(cancellationToken).SelectMany(batch => batch))
            {
                yield return item;
            }

            reading.GetAwaiter().GetResult();
        }
        finally
        {
            stop.Cancel();
            reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private static void Fill<T>(
        BlockingCollection<List<T>> batches, IEnumerable<T> items, Func<T, int> sizeOf, CancellationToken stop)
    {
        try
        {
            var (batch, size) = (new List<T>(ItemsInABatch), 0L);
            foreach (var item in items)
            {
                batch.Add(item);
                if ((size += sizeOf(item)) >= CharactersInABatch || batch.Count == ItemsInABatch)
                {
                    batches.Add(batch, stop);
                    (batch, size) = (new List<T>(ItemsInABatch), 0);
                }
            }

            batches.Add(batch, stop);
        }
        finally
        {
            batches.CompleteAdding();
        }
    }
}
