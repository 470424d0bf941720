using LatticeSql.Storage;

namespace LatticeSql.Schema;

/// <summary>Reads what a database holds.</summary>
internal abstract class SchemaReader
{
    /// <summary>The user's tables and views, in order of name.</summary>
    public abstract ValueTask<List<string>> TablesAsync(Session session, CancellationToken cancellationToken);

    /// <summary>A table or view by its name in any letter case, or null.</summary>
    public abstract ValueTask<TableInfo?> DescribeAsync(
        Session session, string table, CancellationToken cancellationToken);

    /// <summary>Whether a description is sure to be right still. Much cheaper than a new one.</summary>
    public abstract ValueTask<bool> IsCurrentAsync(
        Session session, TableInfo table, CancellationToken cancellationToken);

    public abstract ValueTask<List<ForeignKeyInfo>> ForeignKeysAsync(
        Session session, string table, CancellationToken cancellationToken);

    public abstract ValueTask<List<IndexInfo>> IndexesAsync(
        Session session, string table, CancellationToken cancellationToken);

    /// <summary>Text that differs after any change to the schema, even one that was undone again.</summary>
    public abstract ValueTask<string> StampAsync(Session session, CancellationToken cancellationToken);

    /// <summary>The rows that point at no parent, counted as <c>rows</c> by <c>table</c> and <c>parent</c>.</summary>
    public abstract ValueTask<List<Row>> BrokenReferencesAsync(Session session, CancellationToken cancellationToken);

    /// <summary>Reads the whole database, and throws if it is damaged.</summary>
    public abstract ValueTask VerifyAsync(Session session, CancellationToken cancellationToken);
}
