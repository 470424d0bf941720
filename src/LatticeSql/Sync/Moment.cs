namespace LatticeSql.Sync;

/// <summary>
/// How far the database and the application's marks had got. Equal moments have nothing new between them.
/// </summary>
internal sealed record Moment(Store Store, long Version, long Marks)
{
    public static async ValueTask<Moment> NowAsync(Lattice lattice, Store store, CancellationToken cancellationToken) =>
        new(store, await store.Database.VersionAsync(cancellationToken), lattice.Marks.Count);
}
