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

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}
