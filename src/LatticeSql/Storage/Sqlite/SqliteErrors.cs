using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace LatticeSql.Storage.Sqlite;

/// <summary>Turns SQLite's result codes into messages with a cause and a remedy.</summary>
internal static class SqliteErrors
{
    public static DatabaseException Translate(SqliteException error, string path) =>
        Translate(error.SqliteExtendedErrorCode, sqlite3_errstr(error.SqliteErrorCode).utf8_to_string(), path);

    public static DatabaseException Translate(int extendedCode, string detail, string path)
    {
        var code = extendedCode & 0xff;
        var (failure, message) = code switch
        {
            SQLITE_BUSY or SQLITE_PROTOCOL => (DatabaseFailure.Locked, Locked(path)),
            SQLITE_CORRUPT => (
                DatabaseFailure.Damaged,
                $"The database {path} is corrupt ({detail}). Restore a backup, or try sqlite3's .recover command."),
            SQLITE_NOTADB => (
                DatabaseFailure.Damaged,
                $"{path} is not a SQLite database, or is corrupt or encrypted. Check the path, or restore a backup."),
            SQLITE_FULL => (
                DatabaseFailure.Access,
                $"Cannot write to the database {path}: the disk is full, or the database has reached its " +
                "max_page_count. Free some space and try again."),
            SQLITE_READONLY or SQLITE_PERM => (
                DatabaseFailure.ReadOnly,
                $"The database {path} is read-only. To change it, the file and its folder must be writable, and it " +
                "must not be opened as read-only."),
            SQLITE_CANTOPEN => (
                DatabaseFailure.Access,
                $"Cannot open the database {path}. Check that it is a file, and that you may use it and its folder."),
            SQLITE_IOERR => (
                DatabaseFailure.Access,
                $"The disk failed to read or write the database {path} (SQLite error {extendedCode}). Check that the " +
                "disk is not full, and try again."),
            SQLITE_CONSTRAINT or SQLITE_MISMATCH => (
                DatabaseFailure.Constraint, $"The database refused the write: {detail}.{Remedy(extendedCode)}"),
            _ => (DatabaseFailure.Statement, $"SQL error: {detail}."),
        };
        return new DatabaseException(failure, message, new SqliteException(detail, code, extendedCode))
        {
            IsDuplicateColumn = detail.Contains("duplicate column"),
        };
    }

    public static string Locked(string path) =>
        $"The database {path} is locked by another transaction. Try again when it has ended, or raise busyTimeout.";

    private static string Remedy(int extendedCode) => extendedCode switch
    {
        SQLITE_CONSTRAINT_NOTNULL => " Give that column a value.",
        SQLITE_CONSTRAINT_PRIMARYKEY or SQLITE_CONSTRAINT_UNIQUE => " Another row has that value; update it instead.",
        SQLITE_CONSTRAINT_FOREIGNKEY => " A row would point at a row that does not exist.",
        SQLITE_MISMATCH => " The table's key must be an integer.",
        _ => "",
    };
}
