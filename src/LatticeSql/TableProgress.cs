namespace LatticeSql;

/// <summary>How far some long work has got with one table.</summary>
/// <param name="Table">The table.</param>
/// <param name="Done">How many of its entities are rendered, rows indexed or passages embedded.</param>
/// <param name="Total">How many there are to do.</param>
public sealed record TableProgress(string Table, int Done, int Total);
