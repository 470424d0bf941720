namespace LatticeSql.Writes;

/// <summary>Code that runs after a write to a table has committed.</summary>
/// <param name="Table">The table.</param>
/// <param name="On">The operations that it follows.</param>
/// <param name="WatchColumns">If not empty, an update must pass one of these.</param>
/// <param name="Handler">The code.</param>
internal sealed record WriteHook(
    string Table, WriteOperations On, IReadOnlyList<string> WatchColumns, Func<WriteEvent, Task> Handler);
