namespace LatticeSql;

/// <summary>A failure whose message names the cause and the remedy, fit to show to a person or a model.</summary>
public class LatticeException : Exception
{
    /// <summary>Creates the exception.</summary>
    public LatticeException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Whether the same call may succeed if it is tried again, as after a lock that timed out.</summary>
    public bool IsTransient { get; init; }
}
