namespace LatticeSql.Storage;

internal enum DatabaseFailure
{
    /// <summary>The statement is wrong, or names something that is not there.</summary>
    Statement,
    Constraint,
    Locked,

    /// <summary>A deadlock, or transactions that could not have run one after the other.</summary>
    Conflict,
    ReadOnly,
    Damaged,

    /// <summary>The disk, the file or the connection failed.</summary>
    Access,
}

/// <summary>A failure that the database reported. The inner exception is the provider's own.</summary>
internal sealed class DatabaseException : LatticeException
{
    public DatabaseException(DatabaseFailure failure, string message, Exception? innerException = null)
        : base(message, innerException)
    {
        Failure = failure;
        IsTransient = failure is DatabaseFailure.Locked or DatabaseFailure.Conflict;
    }

    public DatabaseFailure Failure { get; }

    public bool IsDuplicateColumn { get; init; }

    /// <summary>Whether an error means that the database is out of order, whatever was asked of it.</summary>
    public static bool IsOutage(Exception error) => error is DatabaseException { IsCausedByStatement: false };

    /// <summary>Whether the statement is to blame, so that its author should be told where it stands.</summary>
    public bool IsCausedByStatement => Failure is DatabaseFailure.Statement or DatabaseFailure.Constraint;
}
