namespace LatticeSql.Writes;

/// <summary>The encryption key is missing or wrong. That is no fault of whoever asked for the write.</summary>
internal sealed class KeyException(string message, Exception? cause = null) : LatticeException(message, cause);
