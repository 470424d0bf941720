namespace LatticeSql.CodeGraph.Storage;

/// <summary><c>.lattice/graph.db</c>. All of it follows from the source, so nothing in it is ever migrated.</summary>
internal static class GraphFile
{
    public const int Version = 1;

    // A row's owner is the file whose extraction or linking made it, and with which it goes.
    public const string Tables = """
        DROP TABLE IF EXISTS state; DROP TABLE IF EXISTS files; DROP TABLE IF EXISTS outlines;
        DROP TABLE IF EXISTS needs; DROP TABLE IF EXISTS symbols; DROP TABLE IF EXISTS tags;
        DROP TABLE IF EXISTS edges; DROP TABLE IF EXISTS outer_calls; DROP TABLE IF EXISTS entries;
        DROP TABLE IF EXISTS mounts;
        CREATE TABLE state (fingerprint TEXT);
        CREATE TABLE files (
          owner INTEGER PRIMARY KEY, path TEXT, size INTEGER, time INTEGER, hash INTEGER, is_recent INTEGER);
        CREATE TABLE outlines (owner INTEGER PRIMARY KEY, offers BLOB, outline BLOB);
        CREATE TABLE needs (owner INTEGER PRIMARY KEY, path TEXT, facts BLOB);
        CREATE TABLE symbols (
          owner INTEGER, key INTEGER, language TEXT, file TEXT, id TEXT, name TEXT, title TEXT, kind TEXT,
          first_line INTEGER, line INTEGER, last_line INTEGER, signature TEXT);
        CREATE TABLE tags (owner INTEGER, symbol INTEGER, kind TEXT, value TEXT, file TEXT, line INTEGER);
        CREATE TABLE edges (owner INTEGER, source INTEGER, target INTEGER, kind INTEGER);
        CREATE TABLE outer_calls (
          owner INTEGER, source INTEGER, line INTEGER, text TEXT, name TEXT, package TEXT, may_guess INTEGER);
        CREATE TABLE entries (owner INTEGER, symbol INTEGER, verb TEXT, path TEXT, framework TEXT, router INTEGER);
        CREATE TABLE mounts (owner INTEGER, router INTEGER, parent INTEGER, prefix TEXT);
        """;

    /// <summary>Made after the rows of a build, which is quicker.</summary>
    public const string Indexes = """
        CREATE INDEX IF NOT EXISTS symbols_by_key ON symbols (key);
        CREATE INDEX IF NOT EXISTS symbols_by_name ON symbols (name);
        CREATE INDEX IF NOT EXISTS edges_by_source ON edges (source);
        CREATE INDEX IF NOT EXISTS edges_by_target ON edges (target);
        """;

    public static string In(string project) => Path.Join(project, ".lattice", "graph.db");

    /// <summary>A new folder keeps itself out of git.</summary>
    public static void MakeFolder(string project)
    {
        if (Path.GetDirectoryName(In(project))! is var folder && !Directory.Exists(folder))
        {
            File.WriteAllText(Path.Join(Directory.CreateDirectory(folder).FullName, ".gitignore"), "*\n");
        }
    }

    public static async Task<Lattice> OpenAsync(string project, CancellationToken cancellationToken)
    {
        MakeFolder(project);
        try
        {
            return await OpenFileAsync(project, cancellationToken);
        }
        catch (LatticeException error) when (!error.IsTransient)
        {
            throw new LatticeException(
                $"{error.Message} Deleting the graph loses nothing: a build makes it anew.", error);
        }
    }

    private static Task<Lattice> OpenFileAsync(string project, CancellationToken cancellationToken) =>
        Lattice.FromDatabase(In(project))
            .Options(usual => usual with { Sanitize = false, BusyTimeout = TimeSpan.FromMinutes(10) })
            .Format("graph", Version)
            .OpenAsync(cancellationToken);
}
