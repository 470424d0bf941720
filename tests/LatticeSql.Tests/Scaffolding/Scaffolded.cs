namespace LatticeSql.Tests.Scaffolding;

/// <summary>What init and a sync make of a database.</summary>
internal sealed record Scaffolded(string Config, string Notes, SortedDictionary<string, string> Files)
{
    public const string ConfigName = "lattice.config.yml";

    public string this[string path] => Files.TryGetValue(path, out var text)
        ? text
        : throw new KeyNotFoundException($"No {path} among: {string.Join(", ", Files.Keys.Take(100))}");

    public string AllText => string.Join('\n', Files.SelectMany(file => new[] { file.Key, file.Value }));

    public static async Task<Scaffolded> FromSqlAsync(string sql)
    {
        using var folder = new TempFolder();
        folder.Sql("PRAGMA foreign_keys = OFF;" + sql);
        return await InAsync(folder, folder["app.db"]);
    }

    /// <summary>Also asserts what holds for every database: it is unchanged, and its config renders cleanly.</summary>
    public static async Task<Scaffolded> InAsync(TempFolder folder, string? database)
    {
        var before = database is null ? null : await File.ReadAllBytesAsync(database);
        var result = await Scaffold.InitAsync(folder[ConfigName], database);
        Assert.Equal(before, database is null ? null : await File.ReadAllBytesAsync(database));

        await using var db = await Lattice.FromConfig(result.ConfigPath).OpenAsync();
        Assert.Empty(db.ConfigWarnings);
        Assert.Empty((await db.RenderAsync(folder["context"])).Warnings);
        Assert.Empty((await db.RenderAsync(folder["context"])).FilesWritten);
        return new Scaffolded(folder.Read(ConfigName), string.Join('\n', result.Notes), folder.Tree());
    }
}
