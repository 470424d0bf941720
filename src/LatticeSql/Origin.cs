namespace LatticeSql;

/// <summary>Where a definition was written, so that a mistake found against the database can point there.</summary>
internal sealed record Origin(string? File, int? Line)
{
    public static Origin Code { get; } = new(null, null);

    public LatticeException Error(string problem, Exception? cause = null) =>
        File is null ? new LatticeException(problem, cause) : new ConfigException(File, Line, problem, cause);

    public string Describe(string problem) => Error(problem).Message;
}
