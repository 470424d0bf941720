using Microsoft.Extensions.Logging;

namespace LatticeSql.Cli.Terminal;

/// <summary>A server's log, as the lines on standard error that every command writes.</summary>
internal sealed class MessageLogger : ILogger
{
    private readonly Lock _gate = new();

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        var text = formatter(state, exception);
        var cause = exception is null ? "" : $" {Out.Describe(exception)}";
        Action<string> write = logLevel > LogLevel.Warning ? Out.Error
            : logLevel == LogLevel.Warning ? Out.Warning
            : Out.Message;
        try
        {
            lock (_gate)
            {
                write(text == exception?.Message ? cause.TrimStart() : text + cause);
            }
        }
        catch (IOException)
        {
            // The terminal is gone, which must not keep the server from ending in order.
        }
    }
}
