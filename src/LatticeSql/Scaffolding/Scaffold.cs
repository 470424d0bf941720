using LatticeSql.Config;
using LatticeSql.Scaffolding;
using LatticeSql.Scaffolding.Designing;
using LatticeSql.Scaffolding.Generating;
using LatticeSql.Scaffolding.Reading;
using LatticeSql.Scaffolding.Writing;
using LatticeSql.Storage;

namespace LatticeSql;

/// <summary>Writes a first config, and source code from a config. Neither changes a database.</summary>
public static class Scaffold
{
    /// <summary>Writes a starter config, or one that is inferred from a database.</summary>
    /// <param name="configPath">The file to create. One that exists is never overwritten.</param>
    /// <param name="from">A SQLite file, a PostgreSQL URL, or null for the starter.</param>
    /// <param name="cancellationToken">Stops the work, and leaves no file.</param>
    /// <exception cref="LatticeException">The config exists, or a file cannot be read or written.</exception>
    public static async Task<InitResult> InitAsync(
        string configPath, string? from = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(configPath);
        var path = Path.GetFullPath(configPath);
        if (Path.Exists(path))
        {
            throw new LatticeException(
                $"{path} exists already, and init overwrites nothing. Move it away, or name another with --config.");
        }

        var (yaml, notes) = from is null ? StarterConfig.For(path) : await InferAsync(path, from, cancellationToken);
        await WholeFile.WriteAsync(path, yaml, overwrite: false, cancellationToken);
        return new InitResult(path, [.. notes.Select(Escape.Line)]);
    }

    /// <summary>Writes <c>types.ts</c>, <c>migrations/0001_initial.sql</c> and <c>Models.cs</c> for a config.</summary>
    /// <returns>The full paths of the files that were written.</returns>
    /// <exception cref="LatticeException">The config is wrong, or a file cannot be written.</exception>
    public static async Task<IReadOnlyList<string>> GenerateAsync(
        string configPath,
        string outFolder,
        GenerateOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(configPath);
        ArgumentException.ThrowIfNullOrEmpty(outFolder);
        var definitions = ConfigLoader.Load(configPath);
        var models = await ModelReader.ReadAsync(definitions, cancellationToken);
        var folder = Path.GetFullPath(outFolder);
        using var database = Databases.Open(definitions);
        GeneratedFile[] sources =
        [
            new(Path.Join(folder, "types.ts"), TypeScriptSource.Write(models)),
            new(Path.Join(folder, "migrations", "0001_initial.sql"), MigrationSource.Write(models, database.Dialect)),
            new(Path.Join(folder, "Models.cs"), CSharpSource.Write(models, options?.Namespace ?? "Models")),
        ];

        // Whatever can be refused is refused before the first file is written.
        Array.ForEach(sources, source => source.RefuseIfTaken());
        var empty = options?.ScaffoldIn is { } output
            ? await TableFiles.MissingAsync(definitions, output, cancellationToken)
            : [];
        foreach (var source in sources)
        {
            await WholeFile.WriteAsync(source.Path, source.Text, overwrite: true, cancellationToken);
        }

        foreach (var path in empty)
        {
            await WholeFile.WriteAsync(path, "", overwrite: false, cancellationToken);
        }

        return [.. sources.Select(source => source.Path), .. empty];
    }

    private static async Task<(string Yaml, IReadOnlyList<string> Notes)> InferAsync(
        string configPath, string from, CancellationToken cancellationToken)
    {
        var database = DatabaseSurveyor.Locate(from);
        var survey = await DatabaseSurveyor.SurveyAsync(database, cancellationToken);
        var design = new Designer(survey).Design();
        if (survey.Url is { } url)
        {
            const string Password = "The password is not in the config. Set PGPASSWORD to it.";
            return (ConfigWriter.Write(design, url), url.Contains("${") ? [.. design.Notes, Password] : design.Notes);
        }

        var yaml = ConfigWriter.Write(design, Path.GetRelativePath(Path.GetDirectoryName(configPath)!, database));
        return ConfigLoader.Parse(yaml, configPath).Database == database
            ? (yaml, design.Notes)
            : throw new LatticeException(
                $"A config cannot name '{database}'. Rename it, so that it has no backslash and no final space.");
    }
}
