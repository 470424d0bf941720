namespace LatticeSql.Tests.Storage;

/// <summary>What the tests of the store share.</summary>
internal static class Stores
{
    public const string Endless =
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n";

    public static LatticeBuilder InMemory =>
        Lattice.FromDatabase(OnPostgresAttribute.Applies ? OnPostgresAttribute.NewDatabase() : ":memory:");

    public static LatticeBuilder Database(this TempFolder folder, bool inMemory = false) =>
        inMemory ? InMemory : Lattice.FromDatabase(folder.IsOnPostgres ? folder.Location : folder["app.db"]);

    public static LatticeBuilder WithTasks(this LatticeBuilder builder) => builder.Table("task", table => table.Columns(
        "id TEXT PRIMARY KEY", "title TEXT NOT NULL", "status TEXT DEFAULT 'open'", "priority INTEGER"));

    /// <summary>Opens a database, and makes tables in it that are not declared.</summary>
    public static async Task<Lattice> OpenWithAsync(this LatticeBuilder builder, string sql)
    {
        var db = await builder.OpenAsync();
        await db.ExecuteAsync(OnPostgresAttribute.Applies ? Fixtures.ForPostgres(sql) : sql);
        return db;
    }

    public static async Task<T> ScalarAsync<T>(this Lattice db, string sql) =>
        (await db.QueryAsync<T>(OnPostgresAttribute.Applies ? Fixtures.ForPostgres(sql) : sql)).Single();

    /// <summary>One column of the rows that match, joined by commas.</summary>
    public static async Task<string> ListAsync(this Table<Row> table, string column, object? query = null) =>
        string.Join(',', (await table.QueryAsync(query ?? Query.All)).Select(row => row.Text(column)));

    public static async Task<LatticeException> FailsAsync(Func<Task> call, params string[] parts)
    {
        var error = await Assert.ThrowsAnyAsync<LatticeException>(call);
        Assert.All(parts, part => Assert.Contains(part, error.Message));
        return error;
    }
}
