namespace LatticeSql;

/// <summary>
/// A model, a command or another outside service has failed. It is tried again only if it is transient.
/// </summary>
public sealed class ServiceException(string message, Exception? innerException = null)
    : LatticeException(message, innerException)
{
    /// <summary>
    /// The HTTP status with which it refused, or 0 if it could not be reached. Null if it may have acted.
    /// </summary>
    public int? Status { get; init; }

    /// <summary>How long it has asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>The one among an exception and its causes, in which an SDK may have wrapped it.</summary>
    internal static ServiceException? In(Exception? error) =>
        error is null ? null : error as ServiceException ?? In(error.InnerException);
}
