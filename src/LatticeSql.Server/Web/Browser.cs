using System.ComponentModel;
using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace LatticeSql.Server.Web;

internal static class Browser
{
    /// <summary>Opens an address in the person's browser, or says that it cannot.</summary>
    public static async Task OpenAsync(Uri url, ILogger logger)
    {
        // The browser must not inherit the standard streams: they carry the protocol, and it outlives the server.
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo(url.AbsoluteUri) { UseShellExecute = true }
            : new ProcessStartInfo(
                "/bin/sh", ["-c", "exec \"$0\" \"$1\" </dev/null >/dev/null 2>&1", Opener, url.AbsoluteUri]);
        try
        {
            using var process = Process.Start(start);
            if (process is not null && !OperatingSystem.IsWindows())
            {
                await process.WaitForExitAsync();
                if (process.ExitCode != 0)
                {
                    logger.NoBrowser(url);
                }
            }
        }
        catch (Win32Exception)
        {
            logger.NoBrowser(url);
        }
    }

    private static string Opener => OperatingSystem.IsMacOS() ? "open" : "xdg-open";
}
