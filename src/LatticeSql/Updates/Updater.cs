using LatticeSql.Updates;

namespace LatticeSql;

/// <summary>
/// Looks for newer releases, and installs them with the .NET SDK, through the feeds that NuGet knows.
/// </summary>
/// <remarks>Only these calls contact a feed. If one fails, what was installed stays as it was.</remarks>
public static class Updater
{
    /// <summary>Moves a project's references to Lattice's packages on to their latest releases.</summary>
    /// <param name="project">A project file, or a folder that has one.</param>
    /// <param name="options">The feed, and whether only to look.</param>
    /// <param name="cancellationToken">Gives up.</param>
    public static Task<UpdateResult> UpdateProjectAsync(
        string project = ".", UpdateOptions? options = null, CancellationToken cancellationToken = default) =>
        new ProjectUpdate(project, options ?? new(), cancellationToken).RunAsync();

    /// <summary>
    /// Replaces the <c>lattice</c> tool that this process is, once the new one has been seen to start.
    /// </summary>
    /// <param name="options">The feed, and whether only to look.</param>
    /// <param name="cancellationToken">Gives up, unless the tool is being replaced already.</param>
    public static Task<UpdateResult> UpdateToolAsync(
        UpdateOptions? options = null, CancellationToken cancellationToken = default) =>
        new ToolUpdate(options ?? new(), cancellationToken).RunAsync();
}

/// <summary>How to update.</summary>
public sealed record UpdateOptions
{
    /// <summary>The one feed to look in: a URL or a folder. By default those of the NuGet configuration.</summary>
    public string? Source { get; init; }

    /// <summary>Whether only to say what would be updated.</summary>
    public bool DryRun { get; init; }

    internal string? Feed => Source is null || Source.Contains("://") ? Source : Path.GetFullPath(Source);

    internal string[] FeedArguments => Feed is null ? [] : ["--source", Feed];

    /// <summary>Never shows the feed, whose URL may hold a password.</summary>
    public override string ToString() => $"{nameof(UpdateOptions)} {{ DryRun = {DryRun} }}";
}

/// <summary>A package that has a newer release.</summary>
/// <param name="Name">Its id.</param>
/// <param name="From">The version that was there.</param>
/// <param name="To">The latest.</param>
public sealed record PackageUpdate(string Name, string From, string To);

/// <summary>What an update has done.</summary>
public sealed class UpdateResult
{
    internal UpdateResult(IReadOnlyList<PackageUpdate> packages, bool updated) =>
        (Packages, Updated) = (packages, updated);

    /// <summary>Whether anything was installed.</summary>
    public bool Updated { get; }

    /// <summary>What was updated or, in a dry run, would be.</summary>
    public IReadOnlyList<PackageUpdate> Packages { get; }

    /// <summary>Whether running processes still have the old code. A project must also be built again.</summary>
    public bool RestartRequired => Updated;
}
