namespace LatticeSql.Changes;

/// <summary>
/// Lets one waiter sleep between looks at the database. A ring comes just before its commit can be seen, so after each
/// the waiter is woken again at short, growing intervals, until it is back at its usual one.
/// </summary>
internal sealed class Bell : IDisposable
{
    private static readonly TimeSpan FirstEcho = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan LastEcho = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _wake = new(0);
    private readonly ITimer _poll;
    private TimeSpan? _echo;
    private volatile bool _hasRung;

    public Bell(TimeSpan interval, TimeProvider clock) =>
        _poll = clock.CreateTimer(_ => Wake(), null, interval, interval);

    public void Ring()
    {
        _hasRung = true;
        Wake();
    }

    /// <summary>Waits for the next reason to look, or for no longer than given.</summary>
    public async Task WaitAsync(TimeSpan? longest, CancellationToken cancellationToken)
    {
        var wait = _echo is null || longest < _echo ? longest : _echo;
        await _wake.WaitAsync(wait ?? Timeout.InfiniteTimeSpan, cancellationToken);
        _echo = _hasRung ? FirstEcho : _echo < LastEcho ? _echo * 2 : null;
        _hasRung = false;
    }

    public void Dispose() => _poll.Dispose();

    private void Wake()
    {
        if (_wake.CurrentCount == 0)
        {
            _wake.Release();
        }
    }
}
