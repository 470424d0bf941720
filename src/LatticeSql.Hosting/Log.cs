using Microsoft.Extensions.Logging;

namespace LatticeSql.Hosting;

internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Debug, "Rendered {Files} files and stored {Entries} entries in {Milliseconds} ms.")]
    public static partial void Rendered(this ILogger logger, int files, int entries, long milliseconds);

    [LoggerMessage(2, LogLevel.Information, "Reloaded the config.")]
    public static partial void Reloaded(this ILogger logger);

    [LoggerMessage(3, LogLevel.Warning, "Refused {Entries} entries. RECEIPTS.md beside each file says why.")]
    public static partial void Refused(this ILogger logger, int entries);

    [LoggerMessage(4, LogLevel.Warning, "Conflict in {File}: {Reason} A copy is kept as {Copy}")]
    public static partial void Conflict(this ILogger logger, string file, string reason, string copy);

    [LoggerMessage(5, LogLevel.Warning, "{Warning}")]
    public static partial void Warning(this ILogger logger, string warning);

    [LoggerMessage(6, LogLevel.Error, "{Failure}")]
    public static partial void Failed(this ILogger logger, string failure, Exception? error);
}
