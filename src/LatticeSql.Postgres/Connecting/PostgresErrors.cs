using LatticeSql.Storage;
using Npgsql;
using static Npgsql.PostgresErrorCodes;

namespace LatticeSql.Postgres.Connecting;

/// <summary>
/// Turns Npgsql's failures into messages with a cause and a remedy. None has an error's detail, which quotes rows.
/// </summary>
internal static class PostgresErrors
{
    public static DatabaseException OfConnecting(Exception error, string name)
    {
        var (cause, remedy) = error switch
        {
            PostgresException { SqlState: ['2', '8', ..] } refusal =>
                (refusal.MessageText, "Check the user, and the password in the URL or in PGPASSWORD."),
            PostgresException { SqlState: InvalidCatalogName } refusal =>
                (refusal.MessageText, "Check the name, or make it with createdb."),
            PostgresException refusal => (refusal.MessageText, "Try again."),
            _ when error.Message.Contains("password", StringComparison.OrdinalIgnoreCase) =>
                ("it needs a password", "Put it in PGPASSWORD."),
            _ when error.Message.Contains("pool", StringComparison.Ordinal) =>
                ("every connection of the pool is in use", "Try again, or raise pool_size in the URL."),
            _ => (error.GetBaseException().Message, "Check the host and the port, and that the server is running."),
        };
        return new(DatabaseFailure.Access, $"Cannot connect to {name}: {cause.TrimEnd('.')}. {remedy}", error);
    }

    /// <param name="error">What a statement threw.</param>
    /// <param name="name">The database.</param>
    /// <param name="isWriting">Whether it ran in a write transaction.</param>
    public static DatabaseException Of(Exception error, string name, bool isWriting)
    {
        if (error is not PostgresException { InvariantSeverity: not ("FATAL" or "PANIC") } refusal)
        {
            var lost = $"The connection to {name} was lost. A write that was being committed may have been stored.";
            return new(DatabaseFailure.Access, lost, error);
        }

        var text = refusal.MessageText;
        var (failure, message) = refusal.SqlState switch
        {
            SerializationFailure or DeadlockDetected =>
                (DatabaseFailure.Conflict, $"The transaction clashed with another ({text}). Try again."),
            LockNotAvailable => (
                DatabaseFailure.Locked,
                $"The database {name} is locked by another transaction. Try again when it has ended, or raise " +
                "busyTimeout."),
            ReadOnlySqlTransaction => (DatabaseFailure.ReadOnly, $"The database {name} is read-only here: {text}."),
            InsufficientPrivilege => (
                isWriting ? DatabaseFailure.ReadOnly : DatabaseFailure.Statement,
                $"The database {name} refused: {text}. Grant it to the role, or connect as another."),
            ['2', '2' or '3', ..] or ['P', '0', ..] or WithCheckOptionViolation or ProgramLimitExceeded
                when isWriting =>
                (DatabaseFailure.Constraint, $"The database refused the write: {text}.{Remedy(refusal)}"),
            DataCorrupted or IndexCorrupted =>
                (DatabaseFailure.Damaged, $"The database {name} is corrupt ({text}). Restore a backup."),
            ['0', '8', ..] or ['5', '3' or '7' or '8', ..] =>
                (DatabaseFailure.Access, $"The database {name} failed: {text}. Look at the server's log."),
            _ => (DatabaseFailure.Statement, $"SQL error: {text}."),
        };
        return new(failure, message, error) { IsDuplicateColumn = refusal.SqlState == DuplicateColumn };
    }

    private static string Remedy(PostgresException refusal) => refusal.SqlState switch
    {
        NotNullViolation => $" Give {refusal.TableName}.{refusal.ColumnName} a value.",
        UniqueViolation => " Another row has that value; update it instead.",
        ForeignKeyViolation => " A row would point at a row that does not exist.",
        CharacterNotInRepertoire => " PostgreSQL cannot store a NUL in text; remove it, or leave sanitize on.",
        _ => "",
    };
}
