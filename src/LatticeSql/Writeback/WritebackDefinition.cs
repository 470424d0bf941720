using LatticeSql.Writeback.Entries;

namespace LatticeSql;

/// <summary>
/// Files that agents write, and what becomes of their entries. A file belongs to the first that matches it.
/// </summary>
public abstract record WritebackDefinition
{
    private protected WritebackDefinition(string files) => Files = files;

    /// <summary>A glob under the output folder, with <c>*</c>, <c>?</c> and <c>**</c> in any of its parts.</summary>
    public string Files { get; }

    /// <summary>An entry that is validated with a lower score is refused.</summary>
    public double RejectBelow { get; init; }

    /// <summary>
    /// Called with a file's full path once entries of it have been stored. It may move or empty the file.
    /// </summary>
    public Action<string>? OnArchive { get; init; }

    /// <summary>Remembers the entries that have been dealt with, in place of the ledger.</summary>
    public IWritebackStateStore? StateStore { get; init; }

    internal Origin Origin { get; init; } = Origin.Code;

    internal abstract Inbox ToInbox(Lattice lattice, Store store, Glob files);
}

/// <summary>SESSION.md, with no code: writes go to the tables that are allowed, and other entries to a log.</summary>
public sealed record SessionWriteback : WritebackDefinition
{
    /// <summary>Follows the files that match a glob, such as <c>agents/*/SESSION.md</c>.</summary>
    public SessionWriteback(string files)
        : base(files)
    {
    }

    /// <summary>What may be written, by table. Nothing by default.</summary>
    public IReadOnlyDictionary<string, Permission> Allow { get; init; } = new Dictionary<string, Permission>();

    /// <summary>Where entries that are not writes go. With none they are refused.</summary>
    public LogTable? Log { get; init; }

    /// <summary>The types of entry, and their aliases.</summary>
    public SessionParseOptions Parsing { get; init; } = new();

    /// <summary>
    /// Whether entries start with <c>## timestamp — text</c>. The last waits for another heading or <c>===</c>.
    /// </summary>
    public bool UsesHeadings { get; init; }

    /// <summary>The file in each entity's folder that tells its agent how to write; null for none.</summary>
    public string? Guide { get; init; } = "WRITING.md";

    /// <summary>Judges each new entry before it is stored, outside any transaction.</summary>
    public Func<SessionEntry, Task<Validation>>? Validate { get; init; }

    /// <summary>Called for each entry that validation has refused.</summary>
    public Action<SessionEntry, Validation>? OnReject { get; init; }

    internal override Inbox ToInbox(Lattice lattice, Store store, Glob files) => new SessionInbox(store, files, this);
}

/// <summary>Files of your own format, stored by your own code.</summary>
public sealed record CustomWriteback<T> : WritebackDefinition
    where T : notnull
{
    /// <summary>Follows the files that match a glob.</summary>
    /// <param name="files">The glob.</param>
    /// <param name="parse">
    /// Gets a file's whole text, with line feeds only, and the offset that it returned last; that is 0 whenever the
    /// text before it may have changed. It returns complete entries only.
    /// </param>
    /// <param name="persist">
    /// Stores an entry. What it writes through <see cref="WritebackFile.Db"/> commits together with the ledger. A
    /// <see cref="LatticeException"/> refuses the entry; after any other exception the next pass tries it again.
    /// </param>
    public CustomWriteback(string files, Func<string, int, Parsed<T>> parse, Func<T, WritebackFile, Task> persist)
        : base(files) => (Parse, Persist) = (parse, persist);

    /// <summary>
    /// Gives an entry's identity. By default that is its content as JSON, and its place among equal ones.
    /// </summary>
    public Func<T, string>? DedupeKey { get; init; }

    /// <inheritdoc cref="SessionWriteback.Validate"/>
    public Func<T, Task<Validation>>? Validate { get; init; }

    /// <inheritdoc cref="SessionWriteback.OnReject"/>
    public Action<T, Validation>? OnReject { get; init; }

    internal Func<string, int, Parsed<T>> Parse { get; }

    internal Func<T, WritebackFile, Task> Persist { get; }

    internal override Inbox ToInbox(Lattice lattice, Store store, Glob files) =>
        new CustomInbox<T>(lattice, store, files, this);
}

/// <summary>
/// The table for entries that are not writes. Its columns are filled by name; it must have <c>body</c>.
/// </summary>
/// <param name="Table">The table.</param>
/// <param name="Own">The column that gets the key of the entity whose folder has the file.</param>
public sealed record LogTable(string Table, string? Own = null);

/// <summary>The verdict on an entry.</summary>
/// <param name="Pass">Whether it may be stored.</param>
/// <param name="Score">Compared with <see cref="WritebackDefinition.RejectBelow"/>.</param>
/// <param name="Reason">For the receipt, if it is refused.</param>
public sealed record Validation(bool Pass, double Score = 1, string? Reason = null);

/// <summary>Entries of a file have been stored.</summary>
/// <param name="FilePath">The file's full path.</param>
/// <param name="EntriesProcessed">How many.</param>
public sealed record WritebackEvent(string FilePath, int EntriesProcessed);

/// <summary>The file that an entry came from.</summary>
public sealed class WritebackFile
{
    internal WritebackFile(Lattice db, string path, object? owner, CancellationToken cancellationToken) =>
        (Db, Path, Owner, CancellationToken) = (db, path, owner, cancellationToken);

    /// <summary>The store, inside the ledger's transaction.</summary>
    public Lattice Db { get; }

    /// <summary>The file's full path.</summary>
    public string Path { get; }

    /// <summary>The key of the entity whose folder has the file, if any.</summary>
    public object? Owner { get; }

    /// <summary>Cancelled when the pass is.</summary>
    public CancellationToken CancellationToken { get; }
}

/// <summary>
/// A memory of entries outside the ledger. An entry is marked after its effect has committed, so a crash between the
/// two repeats that one entry.
/// </summary>
public interface IWritebackStateStore
{
    /// <summary>Whether an entry has been dealt with.</summary>
    /// <param name="scope">Stands for the file, and stays the same when its entity's folder is renamed.</param>
    /// <param name="key">Stands for the entry.</param>
    /// <param name="cancellationToken">Cancelled when the pass is.</param>
    ValueTask<bool> IsSeenAsync(string scope, string key, CancellationToken cancellationToken);

    /// <summary>Notes that an entry has been stored or refused.</summary>
    /// <inheritdoc cref="IsSeenAsync" path="/param"/>
    ValueTask MarkSeenAsync(string scope, string key, CancellationToken cancellationToken);
}
