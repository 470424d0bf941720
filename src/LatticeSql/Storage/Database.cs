using LatticeSql.Changes;
using LatticeSql.Schema;

namespace LatticeSql.Storage;

/// <summary>
/// A database and its connections. With the classes that it hands out, it is all that another kind of database has to
/// implement.
/// </summary>
internal abstract class Database : IDisposable
{
    /// <summary>
    /// Raised when there may be a new commit. It only shortens a wait: it can come early, or not at all.
    /// </summary>
    public abstract event Action? Stirred;

    /// <summary>What to call the database in a message. It holds no secret.</summary>
    public abstract string Name { get; }

    /// <summary>The URL for a config, with a variable in the place of a password. Null for a file.</summary>
    public virtual string? ConfigUrl => null;

    public abstract Dialect Dialect { get; }

    public abstract SchemaReader Schema { get; }

    public abstract ChangeLog Changes { get; }

    public abstract Search.Index.SearchIndex SearchIndex { get; }

    /// <summary>Whether there is only one session, so that whoever holds it keeps everyone else waiting.</summary>
    public abstract bool HasOneSession { get; }

    public abstract ValueTask<Session> RentAsync(bool forWriting, CancellationToken cancellationToken);

    public abstract void Return(Session session);

    /// <summary>A number that differs after every commit, by any program. Cheap enough to poll.</summary>
    public abstract ValueTask<long> VersionAsync(CancellationToken cancellationToken);

    /// <summary>A private copy, gone once disposed, on which a change can be tried.</summary>
    public abstract ValueTask<Database> CopyAsync(CancellationToken cancellationToken);

    /// <summary>Makes every later write fail.</summary>
    public abstract void RefuseWrites();

    public abstract void Dispose();
}
