using System.ComponentModel;
using System.Diagnostics;

namespace LatticeSql.Processes;

/// <summary>A helper program that has run to its end, such as <c>git</c>. Packages link this file.</summary>
internal sealed record Subprocess(bool Succeeded, byte[] Output, string Complaint)
{
    /// <summary>Runs it with no input. Cancelling ends all that it has started.</summary>
    /// <returns>Null if it cannot be started.</returns>
    public static async Task<Subprocess?> RunAsync(ProcessStartInfo start, CancellationToken cancellationToken)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = new Process { StartInfo = start };
        try
        {
            process.Start();
        }
        catch (Win32Exception)
        {
            return null;
        }

        await using var onCancel = cancellationToken.Register(() => process.Kill(entireProcessTree: true));
        process.StandardInput.Close();
        using var output = new MemoryStream();
        var complaint = process.StandardError.ReadToEndAsync(cancellationToken);
        await Task.WhenAll(process.StandardOutput.BaseStream.CopyToAsync(output, cancellationToken), complaint);
        await process.WaitForExitAsync(cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        return new(process.ExitCode == 0, output.ToArray(), await complaint);
    }
}
