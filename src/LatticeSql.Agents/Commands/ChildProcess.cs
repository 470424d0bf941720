using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace LatticeSql.Agents.Commands;

/// <summary>What a program has left.</summary>
internal sealed record Exit(int Code, string Output, string Errors);

/// <summary>Runs a program to its end, or ends it with all that it has started.</summary>
internal static class ChildProcess
{
    /// <summary>Every descendant inherits it, and is found by it even when its parent or the worker is gone.</summary>
    private const string Mark = "LATTICE_RUN";

    private const int ErrorsKept = 16 << 10;

    /// <summary>A program that was left running in the background may keep the pipes open for ever.</summary>
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(2);

    public static async Task<Exit> RunAsync(
        ProcessStartInfo start, string runId, string input, int mostBytes, CancellationToken cancellationToken)
    {
        start.Environment[Mark] = runId;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Start(start);
        using var reading = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using MemoryStream output = new(), errors = new();
        _ = FeedAsync(process.StandardInput.BaseStream, input, reading.Token);
        var drained = Task.WhenAll(
            DrainAsync(process.StandardOutput.BaseStream, output, mostBytes, reading.Cancel, reading.Token),
            DrainAsync(process.StandardError.BaseStream, errors, ErrorsKept, () => KeepEnd(errors), reading.Token));
        await process.WaitForExitAsync(reading.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        reading.CancelAfter(LongestDrain);
        await drained.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (cancellationToken.IsCancellationRequested || output.Length > mostBytes)
        {
            Kill(process);
            EndTree(runId);
            await process.WaitForExitAsync(CancellationToken.None);
            cancellationToken.ThrowIfCancellationRequested();
            throw new ServiceException($"It has printed over {mostBytes} bytes. Raise limits.messageBytes.");
        }

        return new(
            process.ExitCode, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(errors.ToArray()));
    }

    /// <summary>
    /// Ends what is left of a run on this machine. Only Linux shows the variables of other processes.
    /// </summary>
    public static void EndTree(string runId)
    {
        var mark = Encoding.UTF8.GetBytes($"{Mark}={runId}\0");

        // Again, for what was started while the list was gone through.
        for (var (round, killed) = (0, 1); OperatingSystem.IsLinux() && killed > 0 && round < 10; round++)
        {
            killed = Directory.EnumerateDirectories("/proc").Count(folder => TryKill(folder, mark));
        }
    }

    private static bool TryKill(string folder, byte[] mark)
    {
        try
        {
            if (!int.TryParse(Path.GetFileName(folder), out var id)
                || File.ReadAllBytes(Path.Join(folder, "environ")).AsSpan().IndexOf(mark) < 0)
            {
                return false;
            }

            using var marked = Process.GetProcessById(id);
            Kill(marked);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // It has ended meanwhile, or is another user's.
            return false;
        }
    }

    private static void Kill(Process process)
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is AggregateException or Win32Exception or InvalidOperationException)
        {
            // A part of it has become another user's, and the rest has been ended.
        }
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            var cause = new Win32Exception(error.NativeErrorCode).Message;
            throw new ServiceException(
                $"Cannot start {start.FileName} in {start.WorkingDirectory}: {cause}. Check its command and cwd.")
            {
                Status = 0,
            };
        }
    }

    private static void KeepEnd(MemoryStream bytes)
    {
        var end = bytes.ToArray()[^(ErrorsKept / 2)..];
        bytes.SetLength(0);
        bytes.Write(end);
    }

    private static async Task FeedAsync(Stream pipe, string text, CancellationToken cancellationToken)
    {
        try
        {
            await using (pipe)
            {
                await pipe.WriteAsync(Encoding.UTF8.GetBytes(text), cancellationToken);
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or ObjectDisposedException)
        {
            // A program need not read its input.
        }
    }

    private static async Task DrainAsync(
        Stream pipe, MemoryStream into, int most, Action whenFull, CancellationToken cancellationToken)
    {
        await using (pipe)
        {
            var buffer = new byte[16 << 10];
            while (await pipe.ReadAsync(buffer, cancellationToken) is > 0 and var count)
            {
                into.Write(buffer, 0, count);
                if (into.Length > most)
                {
                    whenFull();
                }
            }
        }
    }
}
