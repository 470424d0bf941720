namespace LatticeSql.Output;

/// <summary>A <see cref="RenderResult"/> while its pass is still at work.</summary>
internal sealed class PassReport(OutputFolder folder)
{
    public PathList Written { get; } = new(folder);

    public long FileCount { get; set; }

    public List<string> Conflicts { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<LatticeException> Failures { get; } = [];

    public List<string> DirectoriesRemoved { get; } = [];

    public List<string> FilesRemoved { get; } = [];

    public List<string> DirectoriesSkipped { get; } = [];

    public List<string> CleanupWarnings { get; } = [];
}
