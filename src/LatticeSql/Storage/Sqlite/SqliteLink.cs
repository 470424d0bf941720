using System.Text;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using static SQLitePCL.raw;

namespace LatticeSql.Storage.Sqlite;

/// <summary>
/// A Microsoft.Data.Sqlite connection with a cache of prepared statements. They run on its native handle, because a
/// command object waits for locks by blocking the thread, and cannot be cancelled.
/// </summary>
internal sealed class SqliteLink : IDisposable
{
    private const int MostCached = 256;

    // Schemas written for better-sqlite3 say DEFAULT "open", and use such strings in WHERE and CHECK too.
    private const int DoubleQuotedStringsInQueries = 1013;
    private const int DoubleQuotedStringsInSchema = 1014;

    private readonly Dictionary<string, SqliteStatement> _statements = [];

    /// <param name="source">A path, a <c>file:</c> URI, <c>:memory:</c>, or nothing for a temporary database.</param>
    /// <param name="name">What to call the database in a message.</param>
    public SqliteLink(string source, string name)
    {
        Name = name;
        Connection = new SqliteConnection($"Data Source=\"{source.Replace("\"", "\"\"")}\";Pooling=False");
        try
        {
            Connection.Open();
        }
        catch (SqliteException error)
        {
            Connection.Dispose();
            throw SqliteErrors.Translate(error, name);
        }

        Handle = Connection.Handle!;
        Configure(DoubleQuotedStringsInQueries, true);
        Configure(DoubleQuotedStringsInSchema, true);
    }

    public string Name { get; }

    public SqliteConnection Connection { get; }

    public sqlite3 Handle { get; }

    public long LastRowId => sqlite3_last_insert_rowid(Handle);

    public bool InTransaction => sqlite3_get_autocommit(Handle) == 0;

    /// <summary>Whether the file stores text as UTF-16, so that a value's bytes cannot be read as they are.</summary>
    public bool IsUtf16 { get; set; }

    /// <summary>Gives the error to throw in place of the usual one, for a database that is not the user's.</summary>
    public Func<DatabaseException, LatticeException>? Reinterpret { get; init; }

    public void Configure(int option, bool on) => Check(sqlite3_db_config(Handle, option, on ? 1 : 0, out _));

    public bool IsOn(int option)
    {
        Check(sqlite3_db_config(Handle, option, -1, out var setting));
        return setting != 0;
    }

    /// <summary>Replaces another connection's database with a copy of this one.</summary>
    public void CopyTo(SqliteLink target)
    {
        try
        {
            Connection.BackupDatabase(target.Connection);
            target.IsUtf16 = IsUtf16;
        }
        catch (SqliteException error)
        {
            throw SqliteErrors.Translate(error, Name);
        }
    }

    /// <summary>One statement, ready to bind. Disposing it hands it back.</summary>
    /// <param name="sql">The statement.</param>
    /// <param name="cacheKey">What to keep it under, if the same text can be compiled in more than one way.</param>
    public SqliteStatement Prepare(string sql, string? cacheKey = null)
    {
        if (_statements.TryGetValue(cacheKey ??= sql, out var cached) && !cached.InUse)
        {
            cached.InUse = true;
            return cached;
        }

        ReadOnlySpan<byte> rest = Encoding.UTF8.GetBytes(sql);
        var statement = PrepareNext(ref rest);
        if (statement is null || SqlLexer.Tokens(Encoding.UTF8.GetString(rest)).Any(token => !token.IsSymbol(';')))
        {
            statement?.Dispose();
            throw new DatabaseException(DatabaseFailure.Statement, "A query must be exactly one SQL statement.");
        }

        if (cached is null)
        {
            MakeRoom();
            statement.IsCached = true;
            _statements[cacheKey] = statement;
        }

        return statement;
    }

    /// <summary>The first statement of a script, which is left holding the rest. Null when none remains.</summary>
    public SqliteStatement? PrepareNext(ref ReadOnlySpan<byte> script)
    {
        while (!script.IsEmpty)
        {
            Check(sqlite3_prepare_v2(Handle, script, out var handle, out var rest));
            if (!handle.IsInvalid)
            {
                script = rest;
                return new SqliteStatement(this, handle);
            }

            handle.Dispose();
            if (rest.Length == script.Length)
            {
                throw new DatabaseException(DatabaseFailure.Statement, "The SQL holds a NUL character. Remove it.");
            }

            script = rest;
        }

        return null;
    }

    /// <summary>Runs a statement to its end, and returns the first value that it gave, if any.</summary>
    public object? Run(string sql, params ReadOnlySpan<object?> arguments)
    {
        using var statement = Prepare(sql);
        statement.Bind(arguments);
        if (!statement.Step())
        {
            return null;
        }

        var first = statement.Value(0);
        statement.Finish();
        return first;
    }

    public void ForgetStatements()
    {
        foreach (var statement in _statements.Values)
        {
            statement.Evict();
        }

        _statements.Clear();
    }

    public void Check(int result)
    {
        if (result != SQLITE_OK)
        {
            throw LastError();
        }
    }

    public LatticeException LastError()
    {
        var error =
            SqliteErrors.Translate(sqlite3_extended_errcode(Handle), sqlite3_errmsg(Handle).utf8_to_string(), Name);
        return Reinterpret?.Invoke(error) ?? error;
    }

    public void Dispose()
    {
        ForgetStatements();
        Connection.Dispose();
    }

    private void MakeRoom()
    {
        if (_statements.Count >= MostCached)
        {
            ForgetStatements();
        }
    }
}
