using Microsoft.Data.Sqlite;

namespace LatticeSql.Tests.Scaffolding;

public sealed class InitTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Config => _folder[Scaffolded.ConfigName];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_starter_renders_agents_with_their_tasks()
    {
        var made = await Scaffolded.InAsync(_folder, database: null);

        Assert.Contains("| t3 | Draft the getting-started guide | open |", made["agents/writer/CONTEXT.md"]);
        Assert.Contains("| done | Researcher |", made["TASKS.md"]);
    }

    [Fact]
    public async Task The_starter_keeps_its_rows_out_of_a_database_that_exists()
    {
        _folder.Sql("CREATE TABLE mine (x)", "lattice.db");

        await Scaffolded.InAsync(_folder, database: null);

        Assert.Equal(1L, _folder.Sql("SELECT count(*) FROM sqlite_master", "lattice.db"));
    }

    [Fact]
    public async Task A_config_is_never_overwritten()
    {
        _folder.Write(Scaffolded.ConfigName, "mine");

        var error = await Assert.ThrowsAsync<LatticeException>(() => Scaffold.InitAsync(Config));

        Assert.Contains("--config", error.Message);
        Assert.Equal("mine", _folder.Read(Scaffolded.ConfigName));
    }

    [Theory]
    [InlineData("missing.db", "There is no database")]
    [InlineData("notes.txt", "is not a SQLite database")]
    [InlineData(".", "is a folder")]
    public async Task A_source_that_is_no_database_is_refused_and_leaves_nothing(string source, string expected)
    {
        var notes = _folder.Write("notes.txt", "These are notes, and no database.");

        var error = await Assert.ThrowsAnyAsync<LatticeException>(() => Scaffold.InitAsync(Config, _folder[source]));

        Assert.Contains(expected, error.Message);
        Assert.Equal([notes], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public async Task A_connection_string_is_refused_without_being_shown()
    {
        var error = await Assert.ThrowsAsync<LatticeException>(
            () => Scaffold.InitAsync(Config, "Data Source=app.db;Password=swordfish"));

        Assert.DoesNotContain("swordfish", error.Message);
    }

    [Fact]
    public async Task The_database_is_named_relative_to_the_config()
    {
        _folder.Sql("CREATE TABLE note (body)", "a #1 ${HOME}.db");

        var result = await Scaffold.InitAsync(_folder["sub/lattice.yml"], _folder["a #1 ${HOME}.db"]);

        Assert.Contains("""db: "../a #1 $${HOME}.db" """.TrimEnd(), await File.ReadAllTextAsync(result.ConfigPath));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_database_in_WAL_mode_stays_as_it_is(bool hasLogLeftOver)
    {
        using (var writer = new SqliteConnection($"Data Source={_folder["live.db"]};Pooling=False"))
        {
            writer.Open();
            _folder.Sql("PRAGMA journal_mode = WAL", "live.db");
            using var command = writer.CreateCommand();
            command.CommandText = "CREATE TABLE note (body)";
            command.ExecuteNonQuery();
            if (hasLogLeftOver)
            {
                File.Copy(_folder["live.db"], _folder["app.db"]);
                File.Copy(_folder["live.db-wal"], _folder["app.db-wal"]);
            }
        }

        File.Move(_folder["live.db"], _folder[hasLogLeftOver ? "other.db" : "app.db"]);
        var before = await File.ReadAllBytesAsync(_folder["app.db"]);

        await Scaffold.InitAsync(Config, _folder["app.db"]);

        Assert.Contains("NOTE.md", _folder.Read(Scaffolded.ConfigName));
        Assert.Equal(before, await File.ReadAllBytesAsync(_folder["app.db"]));
        Assert.Equal(hasLogLeftOver, _folder.Has("app.db-wal"));
    }

    [Fact]
    public async Task An_empty_database_gives_a_config_that_loads()
    {
        var made = await Scaffolded.InAsync(_folder, _folder.Write("app.db", ""));

        Assert.Contains("no table", made.Notes);
    }

    [Fact]
    public async Task Chinook_gives_albums_their_tracks_and_customers_their_invoices()
    {
        await File.WriteAllBytesAsync(
            _folder["app.db"], await File.ReadAllBytesAsync(Repository.Shared("data/chinook/chinook.sqlite")));

        var made = await Scaffolded.InAsync(_folder, _folder["app.db"]);

        Assert.Contains("| AC/DC |", made["albums/let-there-be-rock/CONTEXT.md"]);
        Assert.Contains("| Whole Lotta Rosie |", made["albums/let-there-be-rock/CONTEXT.md"]);
        Assert.Contains("# Invoices", made["customers/luis-goncalves/CONTEXT.md"]);
        Assert.Contains("| Balls to the Wall |", made["invoices/invoice-1/CONTEXT.md"]);
        Assert.Contains("Showing 50 of 1297 rows", made["genres/rock/CONTEXT.md"]);
    }
}
