using Microsoft.Extensions.Logging;

namespace LatticeSql.Server;

internal static partial class Log
{
    [LoggerMessage(20, LogLevel.Information, "Dashboard: {Url}")]
    public static partial void Dashboard(this ILogger logger, Uri url);

    [LoggerMessage(21, LogLevel.Information, "MCP: {Url}mcp")]
    public static partial void Mcp(this ILogger logger, Uri url);

    [LoggerMessage(22, LogLevel.Warning, "Port {Busy} is busy, so this server took port {Port}.")]
    public static partial void OtherPort(this ILogger logger, int busy, int port);

    [LoggerMessage(23, LogLevel.Warning, "There is no dashboard. {Cause}")]
    public static partial void NoDashboard(this ILogger logger, string cause);

    [LoggerMessage(24, LogLevel.Warning, "Cannot start a browser. Open {Url} yourself.")]
    public static partial void NoBrowser(this ILogger logger, Uri url);

    [LoggerMessage(25, LogLevel.Error, "{What} failed.")]
    public static partial void Fault(this ILogger logger, string what, Exception error);
}
