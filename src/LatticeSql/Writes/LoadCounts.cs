namespace LatticeSql;

/// <summary>What became of the rows of a load.</summary>
/// <param name="Inserted">How many were new.</param>
/// <param name="Updated">How many had a known key and other values.</param>
/// <param name="Unchanged">How many were there as they are, and were not written.</param>
public sealed record LoadCounts(long Inserted, long Updated, long Unchanged);
