using Microsoft.Data.Sqlite;

namespace LatticeSql.Tests.Storage;

/// <summary>A connection that runs some SQL and then keeps its locks until it is disposed.</summary>
internal sealed class OtherProgram : IDisposable
{
    private readonly SqliteConnection _connection;

    public OtherProgram(TempFolder folder, string sql)
    {
        _connection = new SqliteConnection($"Data Source={folder["app.db"]};Pooling=False");
        _connection.Open();
        using var command = _connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    public void Dispose() => _connection.Dispose();
}
