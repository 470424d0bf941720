using LatticeSql.Storage;

namespace LatticeSql.Changes;

/// <summary>Sets tracking up for a reader of the change log, as far as the options and the database allow.</summary>
internal sealed class Tracker(Store store)
{
    private Tracking Mode => store.Definitions.Options.Tracking;

    /// <summary>Whether the log may be used at all.</summary>
    public bool IsWanted => Mode != Tracking.Scan;

    /// <summary>Whether the log would show every change to the tables. It only reads.</summary>
    public async Task<bool> CoversAsync(
        Session session, IReadOnlyList<TrackedTable> tables, CancellationToken cancellationToken) =>
        IsWanted
            && tables.Count > 0
            && (await store.Database.Changes.GapsAsync(session, tables, cancellationToken)).Count == 0;

    /// <summary>Adds the triggers that are missing. Left to choose, it does without where it cannot write.</summary>
    public async Task TrackAsync(IReadOnlyList<TrackedTable> tables, CancellationToken cancellationToken)
    {
        try
        {
            await store.Transactions.WriteAsync(
                async session =>
                {
                    await store.Database.Changes.TrackAsync(session, tables, cancellationToken);
                    return true;
                },
                cancellationToken);
        }
        catch (DatabaseException error) when (Mode == Tracking.Auto && error.Failure != DatabaseFailure.Damaged)
        {
            // Scanning gives the same files, and the next pass tries again.
        }
        catch (DatabaseException error) when (error.Failure == DatabaseFailure.ReadOnly)
        {
            throw new LatticeException($"Cannot add triggers. {error.Message} Or set tracking to auto or scan.", error);
        }
    }
}
