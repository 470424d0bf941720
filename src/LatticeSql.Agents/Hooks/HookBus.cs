using System.Collections.Immutable;

namespace LatticeSql;

/// <summary>Tells handlers what has happened in this process, once it is committed. Use it from any thread.</summary>
/// <remarks>
/// A handler that throws stops neither the others nor the work. A call of yours returns after the handlers of its
/// events. A worker does not wait for them: it hands its events over in order.
/// </remarks>
public sealed class HookBus
{
    private const int UsualPriority = 50;

    private ImmutableArray<Handler> _handlers = [];

    /// <summary>Raised with the failure of a handler or a filter.</summary>
    public event EventHandler<Exception>? Error;

    /// <summary>Adds a handler for the events of a type, until the result is disposed.</summary>
    /// <param name="handler">The code.</param>
    /// <param name="priority">
    /// From 0 to 100. Lower runs first, and equals in the order in which they were added.
    /// </param>
    /// <param name="filter">Chooses among the events.</param>
    public IDisposable On<T>(Func<T, Task> handler, int priority = UsualPriority, Func<T, bool>? filter = null)
        where T : RuntimeEvent =>
        Add(null, priority, happened => happened is T typed && filter?.Invoke(typed) != false
            ? handler(typed)
            : Task.CompletedTask);

    /// <summary>The same for the events of a name, such as <c>task.created</c> or a schedule's own action.</summary>
    public IDisposable On(
        string name,
        Func<RuntimeEvent, Task> handler,
        int priority = UsualPriority,
        Func<RuntimeEvent, bool>? filter = null) =>
        Add(name, priority, happened => filter?.Invoke(happened) != false ? handler(happened) : Task.CompletedTask);

    /// <summary>Runs the handlers of an event, which may be of a type of your own, one after the other.</summary>
    public async Task FireAsync(RuntimeEvent happened)
    {
        foreach (var handler in _handlers.Where(handler => (handler.Name ?? happened.Name) == happened.Name))
        {
            try
            {
                await handler.Run(happened);
            }
            catch (Exception error)
            {
                Report(new LatticeException($"A handler of '{happened.Name}' failed: {error.Message}", error));
            }
        }
    }

    internal bool HasHandlerNamed(string name) => _handlers.Any(handler => handler.Name == name);

    private void Report(LatticeException failure)
    {
        try
        {
            Error?.Invoke(this, failure);
        }
        catch (Exception error)
        {
            System.Diagnostics.Trace.TraceError($"A listener for the failures of hooks failed: {error}");
        }
    }

    private Handler Add(string? name, int priority, Func<RuntimeEvent, Task> run)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(priority);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(priority, 100);
        var handler = new Handler(this, name, priority, run);
        ImmutableInterlocked.Update(ref _handlers, all => [.. all.Add(handler).OrderBy(other => other.Priority)]);
        return handler;
    }

    private sealed class Handler(HookBus bus, string? name, int priority, Func<RuntimeEvent, Task> run) : IDisposable
    {
        public string? Name => name;

        public int Priority => priority;

        public Func<RuntimeEvent, Task> Run => run;

        public void Dispose() => ImmutableInterlocked.Update(ref bus._handlers, all => all.Remove(this));
    }
}
