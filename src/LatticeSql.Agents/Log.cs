using Microsoft.Extensions.Logging;

namespace LatticeSql.Agents;

internal static partial class Log
{
    [LoggerMessage(201, LogLevel.Information, "{Agent} takes task {Task}: {Title}")]
    public static partial void Taken(this ILogger logger, string agent, string task, string title);

    [LoggerMessage(202, LogLevel.Information, "{Agent} has done task {Task}.")]
    public static partial void Done(this ILogger logger, string agent, string task);

    [LoggerMessage(203, LogLevel.Warning, "{Agent} has not done task {Task}: {Reason}")]
    public static partial void NotDone(this ILogger logger, string agent, string task, string reason);

    [LoggerMessage(204, LogLevel.Warning, "{Warning}")]
    public static partial void Warn(this ILogger logger, string warning);

    [LoggerMessage(205, LogLevel.Error, "{Failure}")]
    public static partial void Failed(this ILogger logger, string failure);

    [LoggerMessage(206, LogLevel.Information, "{Service}: {News}")]
    public static partial void Noted(this ILogger logger, string service, string news);
}
