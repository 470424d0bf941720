namespace LatticeSql;

/// <summary>What a check found in a setup that works.</summary>
public sealed class CheckResult
{
    internal CheckResult(IReadOnlyList<string> warnings, IReadOnlyList<string> notes) =>
        (Warnings, Notes) = (warnings, notes);

    /// <summary>
    /// What should be put right, each with its remedy: lost triggers, missing indexes, unknown names.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>How changes are tracked, and what the next render will do to the database.</summary>
    public IReadOnlyList<string> Notes { get; }
}
