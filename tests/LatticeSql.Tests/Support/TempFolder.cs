using Microsoft.Data.Sqlite;

namespace LatticeSql.Tests.Support;

/// <summary>A folder of the test's own, deleted when the test ends.</summary>
internal sealed class TempFolder : IDisposable
{
    private readonly Lazy<string> _postgres = new(OnPostgresAttribute.NewDatabase);

    public string Root { get; } = Directory.CreateTempSubdirectory("lattice-").FullName;

    public bool IsOnPostgres { get; init; } = OnPostgresAttribute.Applies;

    /// <summary>What a config in the folder says for <c>db</c>.</summary>
    public string Location => IsOnPostgres ? _postgres.Value : "app.db";

    public string this[string relativePath] => Path.Combine(Root, relativePath);

    public string Write(string relativePath, string text)
    {
        var path = this[relativePath];
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }

    /// <param name="files">Each file after a line such as <c>== shop/cart.py</c>.</param>
    public void WriteAll(string files)
    {
        foreach (var parts in ("\n" + files).Split("\n== ").Skip(1).Select(file => (file + "\n").Split('\n', 2)))
        {
            Write(parts[0], parts[1]);
        }
    }

    public string Read(string relativePath) => File.ReadAllText(this[relativePath]);

    public bool Has(string relativePath) => Path.Exists(this[relativePath]);

    /// <summary>Runs SQL the way another program would: on a connection that knows nothing of Lattice.</summary>
    public object? Sql(string sql, string database = "app.db")
    {
        if (IsOnPostgres && database == "app.db")
        {
            return PostgresServer.Run(Location, Fixtures.ForPostgres(sql));
        }

        using var connection = new SqliteConnection($"Data Source={this[database]};Pooling=False");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    /// <summary>The text of every file under a folder by relative path, without Lattice's own bookkeeping.</summary>
    public SortedDictionary<string, string> Tree(string relativePath = "context") => TreeAt(this[relativePath]);

    public static SortedDictionary<string, string> TreeAt(string root)
    {
        var tree = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var file in Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories))
        {
            var name = Path.GetRelativePath(root, file).Replace('\\', '/');
            if (!name.StartsWith(".lattice/", StringComparison.Ordinal))
            {
                tree[name] = System.Text.Encoding.UTF8.GetString(File.ReadAllBytes(file));
            }
        }

        return tree;
    }

    /// <summary>Names the files that differ, where comparing the dictionaries would show only their start.</summary>
    public static void AssertSameTree(
        SortedDictionary<string, string> expected, SortedDictionary<string, string> actual)
    {
        var differences =
            from path in expected.Keys.Union(actual.Keys)
            where expected.GetValueOrDefault(path) != actual.GetValueOrDefault(path)
            select $"{path}\n  expected: {expected.GetValueOrDefault(path, "(no file)")}" +
                $"\n  actual:   {actual.GetValueOrDefault(path, "(no file)")}";
        Assert.True(!differences.Any(), string.Join('\n', differences));
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
