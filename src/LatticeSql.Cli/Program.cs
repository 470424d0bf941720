using System.Runtime.InteropServices;
using LatticeSql.Cli.Commands;
using LatticeSql.Cli.Terminal;

const int Interrupted = 130;
const int FileTooLargeSignal = 25;
const int EchoMilliseconds = 100;

long firstSignalAt = 0;
using var stop = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

// A write past a limit on the size of files should fail with a message, and not end the process.
using var onFileTooLarge = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create((PosixSignal)FileTooLargeSignal, signal => signal.Cancel = true);
try
{
    var commands = new CommandTree();
    if (args is [CompletionCommand.Question, .. var words])
    {
        Out.Line(string.Join('\n', CompletionCommand.Answer(commands.Root, words)));
        return 0;
    }

    var parsed = commands.Parse(args);
    if (parsed.Errors.Count > 0)
    {
        commands.Explain(parsed);
        return 1;
    }

    return await parsed.InvokeAsync(CommandTree.Plainly, stop.Token);
}
catch (OperationCanceledException) when (stop.IsCancellationRequested)
{
    return Interrupted;
}
catch (Exception error)
{
    Out.Error(error);
    return 1;
}
finally
{
    Out.Flush();
}

// The first signal ends the work at a safe point, and a later one ends the process. One that goes to the process and
// to its group arrives twice at once.
void Stop(PosixSignalContext signal)
{
    Interlocked.CompareExchange(ref firstSignalAt, Environment.TickCount64, 0);
    signal.Cancel = Environment.TickCount64 - firstSignalAt < EchoMilliseconds;
    _ = stop.CancelAsync();
}
