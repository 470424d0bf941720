namespace LatticeSql.Agents.Google;

/// <summary>One page of a listing.</summary>
/// <param name="Changes">Rows by Google's id, in order. Null is a deletion.</param>
/// <param name="Next">The next page, or null on the last.</param>
/// <param name="Position">On the last page, the moment up to which all is known.</param>
internal sealed record Page(IReadOnlyList<(string Id, Row? Row)> Changes, string? Next, string? Position);

/// <summary>
/// Follows one of Google's listings into a table. A full sync marks what it sees and drops the rest at its end, so
/// the old rows can be read until then.
/// </summary>
internal abstract class PagedSync(SyncSession session, string connector, string table)
{
    private const int MostFreshStarts = 3;

    protected Lattice Db => session.Db;

    protected string Connector => connector;

    public async Task RunAsync(string scope, CancellationToken cancellationToken)
    {
        if (await Db.Table(table).DescribeAsync(cancellationToken) is null)
        {
            throw new LatticeException($"The database lacks '{table}'. Call WithGoogle() before opening it.");
        }

        var cursor = Cursor.Read(session.Cursor, scope) ?? Cursor.Begin(scope, await PresentAsync(cancellationToken));
        for (var starts = 0; ;)
        {
            try
            {
                var (page, wasFull) = (await FetchAsync(cursor, cancellationToken), cursor.IsFull);
                cursor = await CommitAsync(cursor, page);
                if (page.Next is null && !(wasFull && CatchesUp))
                {
                    return;
                }
            }
            catch (ServiceException error) when (HasExpired(error, cursor) && ++starts <= MostFreshStarts)
            {
                cursor = Cursor.Begin(scope, await PresentAsync(cancellationToken));
            }
            catch (ServiceException error)
                when (error.Status == 400 && cursor.Page is not null && ++starts <= MostFreshStarts)
            {
                // A page's token does not last, though the listing can be asked for again.
                cursor = cursor with { Page = null };
            }
        }
    }

    /// <summary>Whether a full listing is as old as its start, and so is followed by the changes since.</summary>
    protected virtual bool CatchesUp => false;

    /// <summary>The position at which a full sync starts, if the listing does not end with one.</summary>
    protected virtual Task<string?> PresentAsync(CancellationToken cancellationToken) => Task.FromResult<string?>(null);

    protected abstract Task<Page> FetchAsync(Cursor cursor, CancellationToken cancellationToken);

    protected abstract bool HasExpired(ServiceException error, Cursor cursor);

    /// <summary>Deletes what follows from a page, and returns how many rows that were.</summary>
    protected virtual Task<long> TidyAsync(Page page) => Task.FromResult(0L);

    private async Task<Cursor> CommitAsync(Cursor cursor, Page page)
    {
        if (page.Next is not null && page.Next == cursor.Page)
        {
            throw new ServiceException("Google has named the same page as the next one.") { IsTransient = true };
        }

        var position = page.Position ?? cursor.Position;
        var next = page.Next is null
            ? cursor with { IsFull = position is null, Position = position, Page = null }
            : cursor with { Page = page.Next };
        await session.CommitAsync(next.ToString(), () => WriteAsync(cursor, page));
        return next;
    }

    private async Task<SyncCounts> WriteAsync(Cursor cursor, Page page)
    {
        var (rows, generation) = (Db.Table(table), cursor.Generation);
        long stored = 0, removed = 0;
        foreach (var (id, row) in page.Changes)
        {
            var key = $"{connector}:{id}";
            if (row is null)
            {
                removed += await rows.DeleteAsync(key) ? 1 : 0;
                continue;
            }

            await rows.UpsertAsync(row.With("id", key).With("connector", connector).With("generation", generation));
            stored++;
        }

        if (cursor.IsFull && page.Next is null)
        {
            removed += await Db.ExecuteAsync(
                $"DELETE FROM {table} WHERE connector = :connector AND generation <> :generation",
                new { connector, generation });
        }

        return new(stored, removed + await TidyAsync(page));
    }
}
