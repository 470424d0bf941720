using LatticeSql.Output;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Writeback.Entries;

/// <summary>What became of an entry. The ledger stores these words.</summary>
internal static class Outcome
{
    public const string Applied = "applied";
    public const string Rejected = "rejected";

    /// <summary>It was stored before: by latticesql, from this file under another name, or under the same id.</summary>
    public const string Known = "known";

    /// <summary>An edited file that could not be merged in full.</summary>
    public const string Conflict = "conflict";
}

/// <summary>A file as the ledger knows it.</summary>
/// <param name="Id">Its number there.</param>
/// <param name="Path">Where it was last seen.</param>
/// <param name="Tree">The output folder in which it was last seen. Each host has its own.</param>
/// <param name="Bookmark">How far it had been read.</param>
/// <param name="LastEntry">The number of its latest row in the ledger, or 0.</param>
internal sealed record Account(long Id, string Path, string Tree, Bookmark Bookmark, long LastEntry);

/// <summary>
/// The record of every entry and its outcome. It is in the main database, to commit with the entry's effect.
/// </summary>
internal sealed class Ledger(Session session, CancellationToken cancellationToken)
{
    public const int LongestLabel = 200;

    private const int LongestDetail = 2000;

    public static OwnTables Tables { get; } = new("ledger", 1, "_lattice_ledger", """
        CREATE TABLE IF NOT EXISTS _lattice_ledger_files (
          id INTEGER PRIMARY KEY, owner TEXT NOT NULL, folder TEXT NOT NULL, name TEXT NOT NULL, path TEXT NOT NULL,
          tree TEXT NOT NULL,
          length INTEGER NOT NULL DEFAULT 0, hash TEXT NOT NULL DEFAULT '', resume_at INTEGER NOT NULL DEFAULT 0,
          resume_line INTEGER NOT NULL DEFAULT 0, unfinished INTEGER NOT NULL DEFAULT 0);
        CREATE UNIQUE INDEX IF NOT EXISTS _lattice_ledger_files_name ON _lattice_ledger_files (owner, folder, name);
        CREATE INDEX IF NOT EXISTS _lattice_ledger_files_path ON _lattice_ledger_files (path);
        CREATE TABLE IF NOT EXISTS _lattice_ledger (
          seq INTEGER PRIMARY KEY, file INTEGER NOT NULL, key TEXT NOT NULL, entry_id TEXT, outcome TEXT NOT NULL,
          line INTEGER NOT NULL, label TEXT NOT NULL, detail TEXT NOT NULL, at TEXT NOT NULL);
        CREATE INDEX IF NOT EXISTS _lattice_ledger_file ON _lattice_ledger (file);
        CREATE INDEX IF NOT EXISTS _lattice_ledger_key ON _lattice_ledger (key, file);
        CREATE INDEX IF NOT EXISTS _lattice_ledger_id ON _lattice_ledger (file, entry_id) WHERE entry_id IS NOT NULL;
        CREATE INDEX IF NOT EXISTS _lattice_ledger_refused ON _lattice_ledger (file)
          WHERE outcome IN ('rejected', 'conflict');
        """);

    public async ValueTask<Account?> FindAsync(AgentFile file)
    {
        const string Sql = """
            SELECT *, (SELECT max(seq) FROM _lattice_ledger WHERE file = f.id) AS last
            FROM _lattice_ledger_files AS f WHERE owner = ? AND folder = ? AND name = ?
            """;
        var rows = await QueryAsync(Sql, file.OwnerId, PortablePath.Parent(file.Name), file.Name);
        if (rows is not [var row])
        {
            return null;
        }

        var bookmark = new Bookmark(
            Number("length"), row.Text("hash"), Number("resume_at"), Number("resume_line"), Number("unfinished"));
        return new Account(Number("id"), row.Text("path"), row.Text("tree"), bookmark, Number("last"));

        long Number(string column) => row.Get<long?>(column) ?? 0;
    }

    /// <summary>
    /// A file's account, which is opened if need be, and which no other host adds to until the commit.
    /// </summary>
    public async ValueTask<Account> HoldAsync(AgentFile file, string tree)
    {
        await session.LockAsync(Locks.EntriesOf(file.Scope), cancellationToken);
        if (await FindAsync(file) is { } account)
        {
            return account;
        }

        const string Sql = "INSERT INTO _lattice_ledger_files (owner, folder, name, path, tree) VALUES (?, ?, ?, ?, ?)";
        var insert = new Command(Sql, file.OwnerId, PortablePath.Parent(file.Name), file.Name, file.Path, tree);
        var id = await session.InsertAsync(insert, "_lattice_ledger_files", "id", cancellationToken);
        return new Account(id!.Value, file.Path, tree, Bookmark.Start, 0);
    }

    public async ValueTask SaveAsync(Account account, string path, string tree, Bookmark mark)
    {
        const string Sql = """
            UPDATE _lattice_ledger_files
            SET path = ?, tree = ?, length = ?, hash = ?, resume_at = ?, resume_line = ?, unfinished = ? WHERE id = ?
            """;
        await session.ExecuteAsync(
            new(Sql, path, tree, mark.Length, mark.Hash, mark.Offset, mark.Line, mark.Unfinished, account.Id),
            cancellationToken);
    }

    /// <returns>The row's number.</returns>
    public async ValueTask<long> AddAsync(Account account, Entry entry, string outcome, string detail, string at)
    {
        const string Sql = """
            INSERT INTO _lattice_ledger (file, key, entry_id, outcome, line, label, detail, at)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?)
            """;

        // A refused entry does not use its id up: it may come again, corrected.
        var id = outcome == Outcome.Rejected || entry.Id is null ? null : Indexable(entry.Id);
        var label = ValueText.WithoutNul(ValueText.Cut(entry.Label, LongestLabel));
        var text = ValueText.WithoutNul(ValueText.Cut(detail, LongestDetail));
        var command = new Command(Sql, account.Id, entry.Key, id, outcome, entry.Line, label, text, at);
        return (await session.InsertAsync(command, "_lattice_ledger", "seq", cancellationToken))!.Value;
    }

    /// <summary>What became of an entry in a file, or null if it has not been seen there.</summary>
    public async ValueTask<string?> OutcomeAsync(long file, Entry entry) =>
        await session.ScalarAsync(
            new("SELECT outcome FROM _lattice_ledger WHERE key = ? AND file = ?", entry.Key, file),
            cancellationToken) as string;

    /// <summary>The key of the entry that was stored under an id, or null.</summary>
    public async ValueTask<string?> KeyUnderAsync(long file, string id) =>
        await session.ScalarAsync(
            new("SELECT key FROM _lattice_ledger WHERE file = ? AND entry_id = ?", file, Indexable(id)),
            cancellationToken) as string;

    /// <summary>The files that were last seen at a path, whoever owned them then.</summary>
    public async ValueTask<List<long>> FilesAtAsync(string path) =>
        (await QueryAsync("SELECT id FROM _lattice_ledger_files WHERE path = ?", path))
            .ConvertAll(row => row.Get<long>("id"));

    /// <summary>The <c>id</c> and <c>path</c> of the latest files of a tree that had an entry.</summary>
    public ValueTask<List<Row>> FilesWithAsync(Entry entry, string tree) => QueryAsync(
        """
        SELECT f.id, f.path FROM _lattice_ledger AS l JOIN _lattice_ledger_files AS f ON f.id = l.file
        WHERE l.key = ? AND f.tree = ? ORDER BY l.file DESC LIMIT 16
        """,
        entry.Key,
        tree);

    /// <summary>The files that share a receipts file with this one.</summary>
    public ValueTask<List<Row>> NeighboursAsync(AgentFile file) => QueryAsync(
        "SELECT * FROM _lattice_ledger_files WHERE owner = ? AND folder = ? ORDER BY name",
        file.OwnerId,
        PortablePath.Parent(file.Name));

    /// <summary>A file's latest rows, and its latest refusals however old.</summary>
    public ValueTask<List<Row>> LatestAsync(long file, long count) => QueryAsync(
        """
        SELECT * FROM (SELECT * FROM _lattice_ledger WHERE file = ? ORDER BY seq DESC LIMIT ? + 0) AS latest
        UNION
        SELECT * FROM (
          SELECT * FROM _lattice_ledger WHERE file = ? AND outcome IN ('rejected', 'conflict')
          ORDER BY seq DESC LIMIT ? + 0) AS latest
        """,
        file, count, file, count);

    public async ValueTask<List<RejectedEntry>> RejectedAsync(long count, long before)
    {
        // Spelt like the index of refusals, so that the entries that were stored are not read.
        const string Sql = """
            SELECT l.*, f.path FROM _lattice_ledger AS l JOIN _lattice_ledger_files AS f ON f.id = l.file
            WHERE l.outcome IN ('rejected', 'conflict') AND l.outcome <> 'conflict' AND l.seq + 0 < ?
            ORDER BY l.seq + 0 DESC LIMIT ? + 0
            """;
        return (await QueryAsync(Sql, before, count)).ConvertAll(row => new RejectedEntry(row));
    }

    // An index on PostgreSQL takes neither long text nor a NUL.
    private static string Indexable(string id) =>
        id.Length <= LongestLabel && !id.Contains('\0') ? id : $"{id.Length}:{Hash64.Hex(Hash64.Of(id))}";

    private ValueTask<List<Row>> QueryAsync(string sql, params object?[] arguments) =>
        session.QueryAsync(new(sql, arguments), cancellationToken);
}
