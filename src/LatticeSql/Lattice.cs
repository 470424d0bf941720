namespace LatticeSql;

/// <summary>An open database and the files that are rendered from it.</summary>
public sealed class Lattice;
