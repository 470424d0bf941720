using LatticeSql.Changes;
using LatticeSql.Schema;

namespace LatticeSql.Storage;

/// <summary>
/// A database and its connections. With <see cref="Session"/>, <see cref="SchemaReader"/> and <see cref="ChangeLog"/>
/// it is all that another kind of database has to implement.
/// </summary>
internal abstract class Database : IDisposable
{
    /// <summary>
    /// Raised when there may be a new commit. It only shortens a wait: it can come early, or not at all.
    /// </summary>
    public abstract event Action? Stirred;

    /// <summary>What to call the database in a message. It holds no secret.</summary>
    public abstract string Name { get; }

    public abstract SchemaReader Schema { get; }

    public abstract ChangeLog Changes { get; }

    public abstract Search.Index.IndexFile SearchIndex { get; }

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

    /// <summary>The SQL that follows <c>IN</c> for one or more values, which are added to the arguments.</summary>
    public abstract string InList(IReadOnlyList<object?> values, List<object?> arguments);

    public abstract void Dispose();
}
