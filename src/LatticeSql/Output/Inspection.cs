namespace LatticeSql.Output;

internal static class Inspection
{
    private const int UnitsAtOnce = 256;

    /// <summary>
    /// The units of which a file is missing or has been touched. It looks on all cores, and reads no file.
    /// </summary>
    public static async Task<List<Unit>> FindDisturbedAsync(
        OutputFolder folder, OutputState state, CancellationToken cancellationToken)
    {
        List<Unit> disturbed = [];
        await using var lanes = new Lanes<List<Unit>>(disturbed.AddRange);
        foreach (var units in state.Units.All().Chunk(UnitsAtOnce))
        {
            cancellationToken.ThrowIfCancellationRequested();
            await lanes.RunAsync(
                () => [.. units.Where(unit => IsDisturbed(folder, unit))], isSmall: units.Length < UnitsAtOnce);
        }

        await lanes.FinishAsync();
        return disturbed;
    }

    /// <summary>The same, among the units that some paths belong to.</summary>
    public static List<Unit> FindDisturbed(OutputFolder folder, OutputState state, IReadOnlyList<string> paths) =>
    [
        .. paths.Select(path => state.Units.Owning(path) ?? state.Units.StandingAt(path))
            .OfType<Unit>()
            .DistinctBy(unit => $"{unit.Part} {unit.Place.Id}")
            .Where(unit => IsDisturbed(folder, unit)),
    ];

    private static bool IsDisturbed(OutputFolder folder, Unit unit) =>
        unit.Files.Exists(file => FileStamp.Of(folder[unit.PathOf(file)]) != file.Stamp);
}
