namespace LatticeSql.Agents.Hooks;

/// <summary>Hands a worker's events to the hooks in order, beside its work.</summary>
internal sealed class HookQueue(HookBus hooks)
{
    private readonly Lock _gate = new();
    private Task _last = Task.CompletedTask;
    private bool _isClosed;

    /// <summary>Completes when the events so far have been handled.</summary>
    public Task Drained => Volatile.Read(ref _last);

    public bool TryAdd(RuntimeEvent happened)
    {
        lock (_gate)
        {
            _last = _isClosed ? _last : FireAsync(_last, happened);
            return !_isClosed;
        }
    }

    public Task CloseAsync()
    {
        lock (_gate)
        {
            _isClosed = true;
            return _last;
        }
    }

    private async Task FireAsync(Task before, RuntimeEvent happened)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await hooks.FireAsync(happened);
    }
}
