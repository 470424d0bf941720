using LatticeSql.Rendering.Sources;

namespace LatticeSql;

/// <summary>Where a file in an entity's folder gets its rows.</summary>
public abstract class Source
{
    private protected Source()
    {
    }

    /// <summary>The entity's own row.</summary>
    public static Source Self { get; } = new SelfSource();

    /// <summary>The rows that point at the entity.</summary>
    /// <param name="table">The table that holds them.</param>
    /// <param name="foreignKey">Its column that holds the entity's value.</param>
    /// <param name="query">Filters, order and limit, applied to each entity's rows.</param>
    /// <param name="references">The entity's column; its first key column by default.</param>
    public static Source HasMany(string table, string foreignKey, Query? query = null, string? references = null) =>
        new HasManySource(table, foreignKey, references, query ?? Query.All);

    /// <summary>The one row that the entity points at, if any.</summary>
    /// <param name="table">The parent's table.</param>
    /// <param name="foreignKey">The entity's column that holds the parent's value.</param>
    /// <param name="query">Filters that the parent must pass.</param>
    /// <param name="references">The parent's column; <c>id</c>, or its key if it has no such column.</param>
    public static Source BelongsTo(string table, string foreignKey, Query? query = null, string? references = null) =>
        new BelongsToSource(table, foreignKey, references, query ?? Query.All);

    /// <summary>The rows that a junction table links to the entity.</summary>
    /// <param name="junctionTable">The table of links.</param>
    /// <param name="localKey">Its column that holds the entity's first key column.</param>
    /// <param name="remoteKey">Its column that holds the remote row's value.</param>
    /// <param name="remoteTable">The table whose rows are shown.</param>
    /// <param name="query">Filters, order and limit on the remote rows.</param>
    /// <param name="references">The remote column; <c>id</c>, or the key if there is no such column.</param>
    /// <param name="junctionColumns">Columns of the link to add to each row. A header renames one.</param>
    public static Source ManyToMany(
        string junctionTable,
        string localKey,
        string remoteKey,
        string remoteTable,
        Query? query = null,
        string? references = null,
        IReadOnlyList<Column>? junctionColumns = null) =>
        new ManyToManySource(junctionTable, localKey, remoteKey, remoteTable, references, query ?? Query.All)
        {
            JunctionColumns = junctionColumns ?? [],
        };

    /// <summary>
    /// The entity's row with, for each key, a column <c>_key</c> that holds that source's rows as JSON.
    /// <see cref="Row.Related"/> reads them back.
    /// </summary>
    public static Source Enriched(params (string Key, Source Source)[] include) =>
        new EnrichedSource([.. include.Select(part => KeyValuePair.Create(part.Key, part.Source))]);

    /// <summary>The rows of a SELECT, in which <c>:name</c> stands for the entity's column of that name.</summary>
    /// <param name="query">The statement.</param>
    /// <param name="dependsOn">The tables that it reads. With none, every pass renders the file anew.</param>
    public static Source Sql(string query, params string[] dependsOn) => new SqlSource(query, dependsOn);

    /// <summary>
    /// The same for a SELECT of rows that point at the entity. A change renders only their entity's file.
    /// </summary>
    /// <param name="table">The one table that it reads.</param>
    /// <param name="foreignKey">Its column that holds the entity's key in every row that is read.</param>
    /// <param name="query">The statement.</param>
    public static Source SqlOfMany(string table, string foreignKey, string query) =>
        new SqlSource(query, [table]) { ForeignKey = foreignKey };

    /// <summary>
    /// The rows that a callback returns. What it reads from the store comes from the pass's snapshot.
    /// </summary>
    /// <param name="query">Gets the entity's row and the store.</param>
    /// <param name="dependsOn">The tables that it reads. With none, every pass renders the file anew.</param>
    public static Source Custom(Func<Row, Lattice, Task<IReadOnlyList<Row>>> query, params string[] dependsOn) =>
        new CustomSource(query, dependsOn);
}
