namespace LatticeSql;

/// <summary>What a build or an update of the code graph did.</summary>
/// <param name="Files">How many source files the project has.</param>
/// <param name="Parsed">How many were read.</param>
/// <param name="Linked">How many had their calls resolved: those, and the ones that depend on what changed.</param>
/// <param name="Duration">How long it took.</param>
/// <param name="Warnings">For each file that was read only in part or not at all: the place, and why.</param>
public sealed record IndexResult(int Files, int Parsed, int Linked, TimeSpan Duration, IReadOnlyList<string> Warnings)
{
    internal bool IsChanged { get; init; }
}
