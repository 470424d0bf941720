namespace LatticeSql.Hosting;

/// <summary>The options' paths, which start in the content root and not in the working folder.</summary>
internal sealed class HostPaths(LatticeHostOptions options, string root)
{
    public string Output => options.Output is { } output
        ? Full(output)
        : Path.Join(options.Config is { } config ? Path.GetDirectoryName(Full(config)) : root, "context");

    public LatticeBuilder Builder => (options.Config, Database) switch
    {
        (null, var database) => Lattice.FromDatabase(database!),
        (var config, null) => Lattice.FromConfig(Full(config)),
        var (config, database) => Lattice.FromConfig(Full(config)).Database(database),
    };

    private string? Database =>
        options.Database is null or ":memory:" || options.Database.Contains("://", StringComparison.Ordinal)
            ? options.Database
            : Full(options.Database);

    private string Full(string path) => Path.GetFullPath(path, root);
}
