namespace LatticeSql;

/// <summary>A store's listeners. One that throws harms neither the caller nor the other listeners.</summary>
internal sealed class Events(object sender)
{
    public event EventHandler<AuditEvent>? Audit;

    public event EventHandler<RenderResult>? Rendered;

    public event EventHandler<WritebackEvent>? WrittenBack;

    public event EventHandler<EventArgs>? Reloaded;

    public event EventHandler<Exception>? Error;

    public void Raise(AuditEvent audit) => Raise(Audit, audit);

    public void Raise(RenderResult result) => Raise(Rendered, result);

    public void Raise(WritebackEvent stored) => Raise(WrittenBack, stored);

    public void RaiseReloaded() => Raise(Reloaded, EventArgs.Empty);

    /// <summary>Runs a user's callback that is told of something which has happened already.</summary>
    public void Guard(Action? callback)
    {
        try
        {
            callback?.Invoke();
        }
        catch (Exception error)
        {
            Report(error);
        }
    }

    /// <summary>Reports a failure that has no caller to be thrown to.</summary>
    /// <param name="error">The failure.</param>
    /// <param name="alsoTo">One more listener, for this failure only.</param>
    public void Report(Exception error, Action<Exception>? alsoTo = null)
    {
        var listeners = alsoTo is null ? Error : Error + ((_, failure) => alsoTo(failure));
        foreach (var listener in Delegate.EnumerateInvocationList(listeners))
        {
            try
            {
                listener(sender, error);
            }
            catch (Exception failure)
            {
                System.Diagnostics.Trace.TraceError($"A listener for Lattice's errors failed: {failure}");
            }
        }
    }

    private void Raise<T>(EventHandler<T>? listeners, T value)
    {
        foreach (var listener in Delegate.EnumerateInvocationList(listeners))
        {
            Guard(() => listener(sender, value));
        }
    }
}
