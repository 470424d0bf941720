namespace LatticeSql.Rendering.Sources;

internal sealed class SelfSource : Source;

/// <summary>A source that follows a column to another table, and so takes a query and the source defaults.</summary>
internal abstract class RelationSource(string table, string? references, Query query) : Source
{
    /// <summary>The table whose rows are shown.</summary>
    public string Table => table;

    public string? References => references;

    public Query Query => query;
}

internal sealed class HasManySource(string table, string foreignKey, string? references, Query query)
    : RelationSource(table, references, query)
{
    public string ForeignKey => foreignKey;
}

internal sealed class BelongsToSource(string table, string foreignKey, string? references, Query query)
    : RelationSource(table, references, query)
{
    public string ForeignKey => foreignKey;
}

internal sealed class ManyToManySource(
    string junctionTable, string localKey, string remoteKey, string remoteTable, string? references, Query query)
    : RelationSource(remoteTable, references, query)
{
    public string JunctionTable => junctionTable;

    public string LocalKey => localKey;

    public string RemoteKey => remoteKey;

    public IReadOnlyList<Column> JunctionColumns { get; init; } = [];
}

internal sealed class EnrichedSource(IReadOnlyList<KeyValuePair<string, Source>> include) : Source
{
    public IReadOnlyList<KeyValuePair<string, Source>> Include => include;
}

/// <summary>A source that Lattice cannot see into, so it has to be told what the source reads.</summary>
internal abstract class OpaqueSource(IReadOnlyList<string> dependsOn) : Source
{
    public IReadOnlyList<string> DependsOn => dependsOn;
}

internal sealed class SqlSource(string query, IReadOnlyList<string> dependsOn) : OpaqueSource(dependsOn)
{
    public string Query => query;

    /// <summary>If set, it reads only the rows of its one table that hold the entity's key in this column.</summary>
    public string? ForeignKey { get; init; }
}

internal sealed class CustomSource(Func<Row, Lattice, Task<IReadOnlyList<Row>>> query, IReadOnlyList<string> dependsOn)
    : OpaqueSource(dependsOn)
{
    public Func<Row, Lattice, Task<IReadOnlyList<Row>>> Query => query;
}
