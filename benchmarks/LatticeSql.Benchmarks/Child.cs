using System.Diagnostics;

namespace LatticeSql.Benchmarks;

/// <summary>A process of the tool that runs until it is disposed.</summary>
internal sealed class Child : IDisposable
{
    public Child(string tool, string folder, params string[] arguments)
    {
        Process = Process.Start(new ProcessStartInfo(tool, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    /// <summary>The most memory that it has held, or 0 once it has ended.</summary>
    public long PeakBytes
    {
        get
        {
            try
            {
                Process.Refresh();
                return Process.PeakWorkingSet64;
            }
            catch (InvalidOperationException)
            {
                return 0;
            }
        }
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}
