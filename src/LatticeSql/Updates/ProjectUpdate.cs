namespace LatticeSql.Updates;

/// <summary>One update of a project's references.</summary>
internal sealed class ProjectUpdate(string project, UpdateOptions options, CancellationToken cancellationToken)
{
    private const string Family = "LatticeSql";

    private readonly string _file = Directory.Exists(project)
        ? Directory.GetFiles(Path.GetFullPath(project), "*.??proj") is [var only] ? only : ""
        : Path.GetFullPath(project);

    public async Task<UpdateResult> RunAsync()
    {
        if (!File.Exists(_file))
        {
            throw new LatticeException(
                $"'{project}' is no project, nor a folder with just one. Name the project file.");
        }

        await RestoreAsync(cancellationToken);
        var packages = await OutdatedAsync();
        if (options.DryRun || packages.Count == 0)
        {
            return new(packages, updated: false);
        }

        var before = FilesWithVersions().ToDictionary(file => file, File.ReadAllBytes);
        try
        {
            // They are released together, and only restore once all have moved.
            foreach (var (name, _, version) in packages)
            {
                await Sdk.RunAsync(
                    ["add", _file, "package", name, "--version", version, "--no-restore"], cancellationToken);
            }

            await RestoreAsync(cancellationToken);
            return new(packages, updated: true);
        }
        catch (Exception)
        {
            before.ToList().ForEach(file => File.WriteAllBytes(file.Key, file.Value));
            await ((Task)RestoreAsync(CancellationToken.None)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private Task<string> RestoreAsync(CancellationToken token) => Sdk.RunAsync(
        [
            "restore", _file, "--verbosity", "quiet",
            .. options.Feed is { } feed ? [$"-p:RestoreAdditionalProjectSources=\"{feed}\""] : Array.Empty<string>(),
        ],
        token);

    private async Task<List<PackageUpdate>> OutdatedAsync()
    {
        var answer = await Sdk.AskAsync(
            ["list", _file, "package", "--outdated", "--no-restore", .. options.FeedArguments], cancellationToken);
        var packages =
            from listed in Sdk.Items(answer, "projects")
            from framework in Sdk.Items(listed, "frameworks")
            from package in Sdk.Items(framework, "topLevelPackages")
            let name = $"{package.GetProperty("id")}"
            let latest = $"{package.GetProperty("latestVersion")}"
            where name.Split('.')[0].Equals(Family, StringComparison.OrdinalIgnoreCase)
                && Version.TryParse(latest, out _)
            select new PackageUpdate(name, $"{package.GetProperty("resolvedVersion")}", latest);
        return [.. packages.DistinctBy(package => package.Name)];
    }

    private IEnumerable<string> FilesWithVersions()
    {
        yield return _file;
        for (var folder = Path.GetDirectoryName(_file); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (Path.Join(folder, "Directory.Packages.props") is var central && File.Exists(central))
            {
                yield return central;
                yield break;
            }
        }
    }
}
