using LatticeSql.Import.Loading;
using LatticeSql.Import.Reading;

namespace LatticeSql;

/// <summary>Loads CSV, TSV, JSON, JSON Lines, YAML and xlsx files. A failure leaves the database as it was.</summary>
public static class Importer
{
    /// <summary>Loads a file into a table, which is made if need be.</summary>
    /// <exception cref="LatticeException">The file is ambiguous or does not fit. The message says where.</exception>
    public static Task<ImportResult> ImportAsync(
        this Lattice db,
        string path,
        string table,
        ImportOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ImportAsync(db, InputAt(path, options ?? new(), db), table, cancellationToken);

    /// <summary>The same for a stream. It is read twice, and so is copied to a private temporary file.</summary>
    public static async Task<ImportResult> ImportStreamAsync(
        this Lattice db,
        Stream stream,
        string table,
        ImportOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        var folder = Directory.CreateTempSubdirectory("lattice-");
        try
        {
            var input = new Input(Path.Join(folder.FullName, "input"), "The input", options ?? new(), db.Options);
            await using (var copy = File.Create(input.Path))
            {
                await stream.CopyToAsync(copy, cancellationToken).WaitAsync(cancellationToken);
            }

            return await ImportAsync(db, input, table, cancellationToken);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Runs seeds from their files, in their order and in one transaction.</summary>
    /// <param name="db">The database.</param>
    /// <param name="seeds">The config's by default.</param>
    /// <param name="options">What holds for all of the files, such as the order of dates.</param>
    /// <param name="cancellationToken">Leaves the database as it was.</param>
    public static async Task<IReadOnlyList<SeedResult>> SeedFromFilesAsync(
        this Lattice db,
        IEnumerable<SeedDefinition>? seeds = null,
        ImportOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        List<(SeedDefinition Seed, List<Row> Records, FileImport Import)> read = [];
        foreach (var seed in seeds ?? db.Seeds)
        {
            var path = seed.File ?? throw new LatticeException($"The seed of '{seed.Table}' has no File. Give it one.");
            var input = InputAt(path, options ?? new(), db);
            var import = await FileImport.SurveyAsync(db, input, seed.Table, cancellationToken);
            read.Add((seed, [.. import.Rows([]).Select(row => row.Row)], import));
        }

        return await db.TransactionAsync(
            async () =>
            {
                List<SeedResult> results = [];
                foreach (var (seed, records, import) in read)
                {
                    var result = await db.SeedAsync(seed, records, cancellationToken);
                    results.Add(result with { Warnings = [.. import.Notes] });
                }

                return results;
            },
            cancellationToken);
    }

    /// <summary>Whether a path is a folder, or a file with the ending of a format that can be imported.</summary>
    public static bool CanImport(string path) =>
        !path.Contains("://", StringComparison.Ordinal) && (Directory.Exists(path) || Formats.ByName(path) is not null);

    /// <summary>
    /// Makes a database beside the config, with a table for each sheet or file, and then a config for it as
    /// <see cref="Scaffold.InitAsync"/> does. It overwrites nothing.
    /// </summary>
    /// <param name="configPath">The config to write.</param>
    /// <param name="from">A workbook, another file, or a folder of them.</param>
    /// <param name="options">What holds for all of the files, such as the order of dates.</param>
    /// <param name="cancellationToken">Stops the work, and leaves no file.</param>
    public static async Task<InitResult> InitAsync(
        string configPath, string from, ImportOptions? options = null, CancellationToken cancellationToken = default)
    {
        var config = Path.GetFullPath(configPath);
        if (Path.Exists(config))
        {
            // That refusal is the same for every source, and should come before the work.
            return await Scaffold.InitAsync(config, null, cancellationToken);
        }

        var tables = Workspace.TablesIn(Path.Exists(from) ? from : throw Missing(from), options ?? new());
        var database = Enumerable.Range(1, int.MaxValue - 1)
            .Select(n => Path.Join(Path.GetDirectoryName(config), n == 1 ? "lattice.db" : $"lattice-{n}.db"))
            .First(path => !Path.Exists(path));
        try
        {
            var notes = await LoadAsync(database, tables, cancellationToken);
            var made = await Scaffold.InitAsync(config, database, cancellationToken);
            await IndexAsync(config, cancellationToken);
            return new InitResult(config, [$"Made {database}.", .. notes, .. made.Notes]);
        }
        catch
        {
            Array.ForEach([config, database, database + "-wal", database + "-shm"], File.Delete);
            throw;
        }
    }

    private static async Task<List<string>> LoadAsync(
        string database, List<(string Table, Input Input)> tables, CancellationToken cancellationToken)
    {
        await using var db = await Lattice.FromDatabase(database).OpenAsync(cancellationToken);
        var workspace = new Workspace(db, cancellationToken);
        await workspace.LoadAsync(tables);
        return workspace.Notes;
    }

    private static async Task IndexAsync(string config, CancellationToken cancellationToken)
    {
        await using var db = await Lattice.FromConfig(config).OpenAsync(cancellationToken);
        await db.AddMissingIndexesAsync(cancellationToken);
    }

    private static async Task<ImportResult> ImportAsync(
        Lattice db, Input input, string table, CancellationToken cancellationToken) =>
        await FileImport.TryInOnePassAsync(db, input, table, cancellationToken)
        ?? await (await FileImport.SurveyAsync(db, input, table, cancellationToken)).LoadAsync(input.Options.Key);

    private static Input InputAt(string path, ImportOptions options, Lattice db) =>
        File.Exists(path) ? new Input(path, path, options, db.Options) : throw Missing(path);

    private static LatticeException Missing(string path) => new($"There is no file at {path}. Check the path.");
}
