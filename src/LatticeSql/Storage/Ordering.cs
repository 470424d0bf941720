namespace LatticeSql.Storage;

internal sealed record Ordering(string Column, bool Descending);
