namespace LatticeSql.Search.Index;

/// <summary>Where a database's words and vectors are kept. It holds nothing that cannot be made again.</summary>
internal abstract class SearchIndex : IDisposable
{
    /// <summary>Why it is in a temporary file, if it had to be.</summary>
    public abstract string? Shortfall { get; }

    public abstract Task<T> ReadAsync<T>(Func<IndexParts, Task<T>> work, CancellationToken cancellationToken);

    /// <summary>Waits for as long as another process writes, since that one is doing the same work.</summary>
    public abstract Task<T> WriteAsync<T>(Func<IndexParts, Task<T>> work, CancellationToken cancellationToken);

    /// <summary>Lets only one search, of any process, embed at a time, so that no text is sent twice.</summary>
    public abstract Task<IDisposable> TakeEmbeddingTurnAsync(CancellationToken cancellationToken);

    public abstract void Dispose();
}

/// <summary>The index's part for each table, for the length of one transaction.</summary>
internal abstract class IndexParts
{
    /// <summary>The table's part, if it was made by the same definitions.</summary>
    public abstract ValueTask<TableIndex?> FindAsync(SearchedTable table);

    /// <summary>Makes the table's part anew. Only its vectors stay, since the same text may be wanted again.</summary>
    public abstract ValueTask<TableIndex> ResetAsync(SearchedTable table);

    /// <summary>The table's part, which a search has just brought up to date.</summary>
    public async ValueTask<TableIndex> OfAsync(SearchedTable table) =>
        await FindAsync(table) is { Cursor: not null } part ? part : throw new StaleIndexException(
            $"Another program keeps indexing '{table.Name}' in another way. Give both the same search settings.");
}

/// <summary>The index is not what the search had made of it. Searching again builds what is missing.</summary>
internal class StaleIndexException(string message, Exception? cause = null) : LatticeException(message, cause);
