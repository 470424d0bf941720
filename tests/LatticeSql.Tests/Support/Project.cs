namespace LatticeSql.Tests.Support;

/// <summary>A config, its database <c>app.db</c> and its output folder <c>context</c>, opened and ready.</summary>
internal sealed class Project : IAsyncDisposable
{
    private int _freshRenders;

    private Project()
    {
    }

    public TempFolder Folder { get; } = new();

    public Lattice Db { get; private set; } = null!;

    public string Output => Folder["context"];

    public string ConfigPath => Folder["lattice.config.yml"];

    /// <summary>The text of a file under the output folder.</summary>
    public string this[string path] => Folder.Read($"context/{path}");

    /// <param name="yaml">The config, without its <c>db</c> line.</param>
    /// <param name="sql">Run by another program before the database is opened.</param>
    /// <param name="define">Adds definitions from code.</param>
    public static async Task<Project> OpenAsync(
        string yaml, string? sql = null, Func<LatticeBuilder, LatticeBuilder>? define = null)
    {
        var project = new Project();
        try
        {
            project.Configure(yaml);
            if (sql is not null)
            {
                project.Sql(sql);
            }

            var builder = Lattice.FromConfig(project.ConfigPath);
            project.Db = await (define?.Invoke(builder) ?? builder).OpenAsync();
            return project;
        }
        catch
        {
            project.Folder.Dispose();
            throw;
        }
    }

    public void Configure(string yaml) => Folder.Write("lattice.config.yml", $"db: {Folder.Location}\n{yaml}");

    /// <summary>Opens the config anew, as the next run of a program would.</summary>
    public async Task ReopenAsync(string? yaml = null)
    {
        await Db.DisposeAsync();
        if (yaml is not null)
        {
            Configure(yaml);
        }

        Db = await Lattice.FromConfig(ConfigPath).OpenAsync();
    }

    /// <inheritdoc cref="TempFolder.Sql"/>
    public object? Sql(string sql) => Folder.Sql(sql);

    /// <summary>For tests with many commits. The tests' PostgreSQL never flushes.</summary>
    public Task SkipFlushesAsync() =>
        Folder.IsOnPostgres ? Task.CompletedTask : Db.ExecuteAsync("PRAGMA synchronous = OFF");

    public bool Has(string path) => Folder.Has($"context/{path}");

    public void Write(string path, string text) => Folder.Write($"context/{path}", text);

    public SortedDictionary<string, string> Tree() => Folder.Tree();

    public Task<RenderResult> RenderAsync() => Db.RenderAsync(Output);

    public Task<RenderResult> ReconcileAsync(CleanupOptions? options = null) => Db.ReconcileAsync(Output, options);

    /// <summary>Full paths as paths under the output folder, sorted.</summary>
    public List<string> Relative(IEnumerable<string> paths) =>
        [.. paths.Select(path => Path.GetRelativePath(Output, path).Replace('\\', '/')).Order(StringComparer.Ordinal)];

    /// <summary>
    /// Asserts that the kept tree is what a first render into an empty folder gives, folders included.
    /// </summary>
    public async Task AssertFreshAsync()
    {
        var fresh = Folder[$"fresh-{++_freshRenders}"];
        await Db.RenderAsync(fresh);
        TempFolder.AssertSameTree(TempFolder.TreeAt(fresh), Tree());
        Assert.Equal(FoldersOf(fresh), FoldersOf(Output));
        Directory.Delete(fresh, recursive: true);
    }

    public async ValueTask DisposeAsync()
    {
        await Db.DisposeAsync();
        Folder.Dispose();
    }

    private static List<string> FoldersOf(string root) =>
    [
        .. Directory.GetDirectories(root, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path))
            .Order(StringComparer.Ordinal),
    ];
}
