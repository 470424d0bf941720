using Microsoft.Data.Sqlite;

namespace LatticeSql.Benchmarks;

/// <summary>
/// A database file of its own, with SQLite's defaults and WAL, open through Lattice and through a bare connection.
/// </summary>
internal sealed class Workspace : IAsyncDisposable
{
    private const string Schema = """
        CREATE TABLE agent (id TEXT PRIMARY KEY);
        CREATE TABLE ticket (
          id TEXT PRIMARY KEY, agent_id TEXT NOT NULL, title TEXT NOT NULL, notes TEXT, priority INTEGER, hours REAL);
        CREATE INDEX ticket_by_agent ON ticket (agent_id);
        CREATE TABLE note (id INTEGER PRIMARY KEY, body TEXT);
        """;

    private readonly string _folder;
    private readonly SqliteConnection _connection;
    private readonly SqliteCommand _insert;
    private readonly SqliteCommand _insertNote;
    private int _made;

    private Workspace(string folder, Lattice db)
    {
        (_folder, Db, Rows, Tickets) = (folder, db, db.Table("ticket"), db.Table<Ticket>("ticket"));
        _connection = new SqliteConnection($"Data Source={Path.Join(folder, "app.db")};Pooling=False");
        _connection.Open();
        _insert = Prepare("INSERT INTO ticket VALUES ($0, $1, $2, $3, $4, $5)", parameters: 6);
        _insertNote = Prepare("INSERT INTO note (body) VALUES ($0)", parameters: 1);
    }

    public Lattice Db { get; }

    public Table<Row> Rows { get; }

    public Table<Ticket> Tickets { get; }

    /// <param name="isTracked">Whether a render adds Lattice's triggers to the tables.</param>
    public static async Task<Workspace> OpenAsync(bool isTracked = false)
    {
        var folder = Directory.CreateTempSubdirectory("lattice-").FullName;
        var db = await Lattice.FromDatabase(Path.Join(folder, "app.db"))
            .Options(options => options with { Tracking = Tracking.Triggers })
            .Migrations(new Migration(1, Schema))
            .Context("agent", agent => agent
                .Slug("id")
                .File("TICKETS.md", Source.HasMany("ticket", "agent_id"), Template.List))
            .OpenAsync();
        if (isTracked)
        {
            await db.RenderAsync(Path.Join(folder, "context"));
        }

        var triggers =
            await db.QueryAsync("SELECT 1 FROM sqlite_master WHERE (type, tbl_name) = ('trigger', 'ticket')");
        return triggers.Count > 0 == isTracked
            ? new Workspace(folder, db)
            : throw new InvalidOperationException("The table's triggers are not as the benchmark needs them.");
    }

    public Ticket Next() => Ticket.Numbered(_made++);

    public IEnumerable<Ticket> Next(int count) => Enumerable.Range(0, count).Select(_ => Next());

    public SqliteCommand Prepare(string sql, int parameters)
    {
        var command = new SqliteCommand(sql, _connection);
        for (var i = 0; i < parameters; i++)
        {
            command.Parameters.AddWithValue($"${i}", DBNull.Value);
        }

        command.Prepare();
        return command;
    }

    public void InsertBare()
    {
        var (ticket, values) = (Next(), _insert.Parameters);
        (values[0].Value, values[1].Value, values[2].Value) = (ticket.Id, ticket.AgentId, ticket.Title);
        (values[3].Value, values[4].Value, values[5].Value) = (ticket.Notes, ticket.Priority, ticket.Hours);
        _insert.ExecuteNonQuery();
    }

    /// <summary>Gives the key that SQLite made, by the cheapest way that there is.</summary>
    public long InsertNoteBare(string body)
    {
        _insertNote.Parameters[0].Value = body;
        _insertNote.ExecuteNonQuery();
        return SQLitePCL.raw.sqlite3_last_insert_rowid(_connection.Handle);
    }

    public void RepeatInBareTransaction(int count, Action insert)
    {
        using var transaction = _connection.BeginTransaction();
        _insert.Transaction = _insertNote.Transaction = transaction;
        for (var i = 0; i < count; i++)
        {
            insert();
        }

        transaction.Commit();
    }

    public async ValueTask DisposeAsync()
    {
        await _insert.DisposeAsync();
        await _insertNote.DisposeAsync();
        await _connection.DisposeAsync();
        await Db.DisposeAsync();
        Directory.Delete(_folder, recursive: true);
    }
}
