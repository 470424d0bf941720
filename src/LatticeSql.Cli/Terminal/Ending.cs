using System.Runtime.InteropServices;

namespace LatticeSql.Cli.Terminal;

/// <summary>Ends a server on a signal or a closed terminal, and the process soon after at the latest.</summary>
internal sealed class Ending : IDisposable
{
    /// <summary>What is still at work by then is left. Every write and every pass is safe against a kill.</summary>
    private static readonly TimeSpan LongestExit = TimeSpan.FromMilliseconds(1500);

    private readonly CancellationTokenSource _stop;
    private readonly PosixSignalRegistration _hangUp;

    public Ending(CancellationToken signalled)
    {
        _stop = CancellationTokenSource.CreateLinkedTokenSource(signalled);
        _stop.Token.Register(SetDeadline);
        _hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            _ = _stop.CancelAsync();
        });
    }

    public CancellationToken Token => _stop.Token;

    public static void SetDeadline()
    {
        // On a thread of its own, as the pool's may all be busy.
        var thread = new Thread(() =>
        {
            Thread.Sleep(LongestExit);
            Environment.Exit(0);
        });
        thread.IsBackground = true;
        thread.Start();
    }

    public void Dispose()
    {
        _hangUp.Dispose();
        _stop.Dispose();
    }
}
