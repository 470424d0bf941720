namespace LatticeSql.Updates;

/// <summary>One update of the running tool.</summary>
internal sealed class ToolUpdate(UpdateOptions options, CancellationToken cancellationToken)
{
    private const string Package = "LatticeSql.Cli";

    public async Task<UpdateResult> RunAsync()
    {
        var installed = FindInstallation();
        var present = installed?.Name ?? typeof(ToolUpdate).Assembly.GetName().Version!.ToString(3);
        var (release, latest) = (Version.Parse(present.Split('-')[0]), await LatestAsync());
        if (latest < release || (latest == release && !present.Contains('-')))
        {
            return new([], updated: false);
        }

        if (!options.DryRun)
        {
            var folder = installed?.Parent!.Parent!.Parent!.FullName ?? throw new LatticeException(
                $"{latest} is out, but this copy was not installed with 'dotnet tool install', globally or with " +
                $"--tool-path. Build it again, or run 'dotnet tool update {Package}' for a local tool.");
            await TryOutAsync(latest);
            await Sdk.RunAsync(Installing("update", latest, folder), CancellationToken.None);
        }

        return new([new(Package, present, $"{latest}")], updated: !options.DryRun);
    }

    /// <summary>The SDK keeps a tool in <c>FOLDER/.store/ID/VERSION</c>.</summary>
    private static DirectoryInfo? FindInstallation()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not (null or { Parent.Parent.Name: ".store" }))
        {
            folder = folder.Parent;
        }

        return Package.Equals(folder?.Parent!.Name, StringComparison.OrdinalIgnoreCase) ? folder : null;
    }

    private async Task<Version> LatestAsync()
    {
        var answer = await Sdk.AskAsync(
            ["package", "search", Package, "--exact-match", .. options.FeedArguments], cancellationToken);
        var feeds = Sdk.Items(answer, "searchResult");
        var problems = feeds.Append(answer).SelectMany(feed => Sdk.Items(feed, "problems"));
        return feeds.SelectMany(feed => Sdk.Items(feed, "packages"))
            .Select(found => Version.TryParse($"{found.GetProperty("version")}", out var release) ? release : null)
            .Max()
            ?? throw Sdk.Failure($"No feed has {Package}. Name one that does as the source. " +
                string.Join(' ', problems.Select(problem => problem.GetProperty("text"))));
    }

    private string[] Installing(string verb, Version version, string folder) =>
        ["tool", verb, Package, "--version", $"{version}", "--tool-path", folder, .. options.FeedArguments];

    /// <summary>The SDK takes back an installation that fails, but not one that does not run.</summary>
    private async Task TryOutAsync(Version version)
    {
        var trial = Directory.CreateTempSubdirectory("lattice-");
        try
        {
            await Sdk.RunAsync(Installing("install", version, trial.FullName), cancellationToken);
            var command = Directory.GetFiles(trial.FullName, "lattice*").FirstOrDefault();
            if (command is null || !(await Sdk.TryRunAsync(command, ["--version"], cancellationToken)).Succeeded)
            {
                throw Sdk.Failure($"{version} does not start on this machine. It may need a newer .NET.");
            }
        }
        finally
        {
            trial.Delete(recursive: true);
        }
    }
}
