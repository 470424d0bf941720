using System.Diagnostics;
using Npgsql;

namespace LatticeSql.Tests.Support;

/// <summary>A real server, from <c>scripts/postgres</c>.</summary>
internal sealed class PostgresServer : IDisposable
{
    // As unlike what Lattice needs as a database can be.
    private const string Settings = """
        SET timezone = 'Asia/Kathmandu'; SET datestyle = 'SQL, DMY'; SET extra_float_digits = -3;
        SET bytea_output = escape; SET default_transaction_isolation = 'repeatable read'
        """;

    private static readonly Lazy<PostgresServer> Common = new(() =>
    {
        var server = new PostgresServer(Environment.GetEnvironmentVariable("LATTICE_TEST_POSTGRES"));
        AppDomain.CurrentDomain.ProcessExit += (_, _) => server.Dispose();
        return server;
    });

    private readonly string? _folder;
    private readonly string _url;
    private readonly Lazy<string> _template;

    /// <param name="url">A server that is running, or null to start one.</param>
    public PostgresServer(string? url = null)
    {
        _folder = url is null ? Directory.CreateTempSubdirectory("lattice-").FullName : null;
        _url = url ?? Start();
        _template = new(() =>
        {
            var name = NewName();
            Administer($"CREATE DATABASE {name} TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'sv'");
            Run(UrlOf(name), Fixtures.Functions);
            return name;
        });
    }

    public static PostgresServer Shared => Common.Value;

    public static NpgsqlConnection Connect(string url)
    {
        var connection = new NpgsqlConnection(ConnectionString(url) + ";Pooling=false");
        connection.Open();
        return connection;
    }

    public static string ConnectionString(string url)
    {
        var uri = new Uri(url);
        var user = uri.UserInfo.Split(':');
        return $"Host={uri.Host};Port={uri.Port};Username={user[0]};Password={user[1]};" +
            $"Database={uri.AbsolutePath[1..]};GSS Encryption Mode=Disable";
    }

    public static object? Run(string url, string sql)
    {
        using var connection = Connect(url);
        return Run(connection, sql);
    }

    /// <summary>The first value that some SQL gives, of the type that SQLite would give it.</summary>
    public static object? Run(NpgsqlConnection connection, string sql)
    {
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar() switch
        {
            int number => (long)number,
            decimal number => (long)number,
            bool flag => flag ? 1L : 0L,
            var value => value,
        };
    }

    public string CreateDatabase()
    {
        var name = NewName();
        Administer($"CREATE DATABASE {name} TEMPLATE {_template.Value} STRATEGY file_copy");
        Administer(Settings.Replace("SET ", $"ALTER DATABASE {name} SET "));
        return UrlOf(name);
    }

    public void DropDatabase(string url) => Administer($"DROP DATABASE {new Uri(url).AbsolutePath[1..]} (FORCE)");

    public string Start() => Script("start", _folder!, "fsync=off", "max_connections=300");

    public void Crash() => Script("stop", _folder!, "immediate");

    public void Dispose()
    {
        if (_folder is not null)
        {
            Crash();
            Directory.Delete(_folder, recursive: true);
        }
    }

    private static string NewName() => $"test_{Guid.NewGuid():N}";

    private static string Script(params string[] arguments)
    {
        using var script = Process.Start(
            new ProcessStartInfo(Repository.PathOf("scripts/postgres"), arguments) { RedirectStandardOutput = true })!;
        var output = script.StandardOutput.ReadLine() ?? "";
        script.WaitForExit();
        return script.ExitCode == 0 ? output : throw new InvalidOperationException("scripts/postgres failed.");
    }

    private string UrlOf(string database) => _url[..(_url.LastIndexOf('/') + 1)] + database;

    private void Administer(string sql)
    {
        using var pooled = new NpgsqlConnection(ConnectionString(_url));
        pooled.Open();
        Run(pooled, sql);
    }
}
