namespace LatticeSql.Server;

/// <summary>
/// Tells any number of waiters that something has happened. It keeps no queue, so a slow waiter costs the others
/// nothing: take <see cref="Next"/>, look at the state, and then wait.
/// </summary>
internal sealed class Pulse
{
    private TaskCompletionSource _next = New();

    public Task Next => Volatile.Read(ref _next).Task;

    public void Beat() => Interlocked.Exchange(ref _next, New()).SetResult();

    private static TaskCompletionSource New() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
